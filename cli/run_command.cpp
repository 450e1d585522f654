#include "cli/campaign.hpp"
#include "cli/case.hpp"
#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/error.hpp"

namespace wallflux::cli {

int run_command(const CaseOptions& options) {
  const std::filesystem::path folder =
      options.out.empty() ? folder_beside(options.file, "results").string() : options.out;
  const auto points = io::read_operating_points(options.file, options.overrides);
  if (!points.empty()) {
    return run_campaign(options, points, folder);
  }
  if (options.collect || !options.point.empty()) {
    throw InputError(options.file + " has no [[point]] tables. Leave out --point and --collect.");
  }
  tell(run_case(options.file, options.overrides, folder));
  tell_folder(folder);
  return status_done;
}

}  // namespace wallflux::cli
