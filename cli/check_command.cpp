#include <algorithm>

#include "cli/case.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/error.hpp"

namespace wallflux::cli {

int check_command(const CaseOptions& options) {
  const double started = clock_seconds();
  Case input(options.file, options.overrides);
  const io::Result result = input.check();
  std::ranges::for_each(input.file().notes(), say);
  tell(result);
  if (!options.out.empty()) {
    io::write_result(result, options.out, input.file().inputs(), started);
    tell_folder(options.out);
  } else if (!result.grids.empty()) {
    // Checking must also work where the case is read-only.
    const std::filesystem::path folder = folder_beside(options.file, "check-results");
    try {
      io::write_result(result, folder, input.file().inputs(), started);
      tell_folder(folder);
    } catch (const InputError& error) {
      warn(std::string("the mesh was not saved: ") + error.what());
    }
  }
  say(options.file + " is ready to run.");
  return status_done;
}

}  // namespace wallflux::cli
