#include "cli/studies.hpp"

namespace wallflux::cli {

std::unique_ptr<Study> read_study(const io::Section& root) {
  const std::string study = root.choice("study", {"forward", "steady", "pixel", "transient"});
  // forward

  // steady

  // pixel

  // transient

  root.refuse("study", "this build does not have that study.");
}

}  // namespace wallflux::cli
