#include "cli/studies.hpp"

#include "cli/forward_study.hpp"
#include "cli/pixel_study.hpp"
#include "cli/steady_study.hpp"
#include "cli/transient_study.hpp"

namespace wallflux::cli {

std::unique_ptr<Study> read_study(const io::Section& root) {
  const std::string study = root.choice("study", {"forward", "steady", "pixel", "transient"});
  if (study == "forward") {
    return read_forward_study(root);
  }
  if (study == "steady") {
    return read_steady_study(root);
  }
  if (study == "pixel") {
    return read_pixel_study(root);
  }
  return read_transient_study(root);
}

}  // namespace wallflux::cli
