#include <fmt/core.h>

#include <algorithm>

#include "cli/commands.hpp"
#include "cli/terminal.hpp"
#include "core/error.hpp"
#include "io/case/campaign_file.hpp"
#include "io/output/write_result.hpp"
#include "io/run/case_runner.hpp"

namespace wallflux::cli {
namespace {

void throw_refusal(const report::Result& result) {
  if (!result.refusal.empty()) {
    throw InputError(result.refusal);
  }
}

void check_case(const CaseOptions& options) {
  const double started = clock_seconds();
  const io::CaseRunner input(options.file, options.overrides);
  const report::Result result = input.check();
  std::ranges::for_each(input.file().notes(), say);
  tell(result);
  if (!options.out.empty()) {
    io::write_result(result, options.out, input.file().inputs(), started);
    tell_folder(options.out);
  } else if (!result.grids.empty() || !result.maps.empty()) {
    const std::filesystem::path folder = io::folder_beside(options.file, "check-results");
    try {
      io::write_result(result, folder, input.file().inputs(), started);
      tell_folder(folder);
    } catch (const InputError& error) {  // Checking must also work where the case is read-only.
      warn(std::string("the mesh was not saved: ") + error.what());
    }
  }
  throw_refusal(result);
}

/// The first point is described in full. Of the others, only faults are told.
bool check_point(const CaseOptions& options, const io::OperatingPoint& point, bool first) {
  try {
    if (first) {
      check_case({options.file, options.out, point.overrides});
    } else {
      const report::Result result = io::CaseRunner(options.file, point.overrides).check();
      throw_refusal(result);
      for (const std::string& warning : result.warnings) {
        warn(fmt::format("point {}: {}", point.name, point.located(warning)));
      }
    }
    say(fmt::format("point {}: ready", point.name));
    return true;
  } catch (const InputError& error) {
    complain(fmt::format("point {}: {}", point.name, point.located(error.what())));
    return false;
  }
}

}  // namespace

int check_command(const CaseOptions& options) {
  const auto points = io::read_operating_points(options.file, options.overrides);
  if (points.empty()) {
    check_case(options);
  }
  bool ready = true;
  for (const io::OperatingPoint& point : points) {
    ready = check_point(options, point, &point == &points.front()) && ready;
  }
  if (!ready) {
    return status_bad_input;
  }
  say(options.file + " is ready to run.");
  return status_done;
}

}  // namespace wallflux::cli
