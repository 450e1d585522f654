#include "cli/case.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"

namespace wallflux::cli {

int run_command(const CaseOptions& options) {
  const std::filesystem::path folder =
      options.out.empty() ? folder_beside(options.file, "results").string() : options.out;
  tell(run_case(options.file, options.overrides, folder));
  tell_folder(folder);
  return status_done;
}

}  // namespace wallflux::cli
