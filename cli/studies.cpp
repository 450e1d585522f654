#include "cli/studies.hpp"

#include "cli/pixel_study.hpp"

namespace wallflux::cli {

std::unique_ptr<Study> read_study(const io::Section& root) {
  const std::string study = root.choice("study", {"forward", "steady", "pixel", "transient"});
  // forward

  // steady

  if (study == "pixel") {
    return read_pixel_study(root);
  }

  // transient

  root.refuse("study", "this build does not have that study.");
}

}  // namespace wallflux::cli
