#include "python/jobs.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/progress.hpp"
#include "core/threads.hpp"
#include "io/memory/held_inputs.hpp"
#include "io/output/write_result.hpp"
#include "io/run/campaign_runner.hpp"
#include "io/run/case_runner.hpp"
#include "report/campaign/present.hpp"

namespace wallflux::python {
namespace {

std::vector<io::OperatingPoint> points_of(const CaseRequest& request) {
  return request.text.empty() ? io::read_operating_points(request.file, request.overrides)
                              : std::vector<io::OperatingPoint>{};
}

io::CaseRunner opened(const CaseRequest& request) {
  if (request.text.empty()) {
    return io::CaseRunner(request.file, request.overrides);
  }
  io::held_inputs().composed_case = request.file;
  return io::CaseRunner(io::CaseFile(request.file, request.text, request.overrides));
}

/// A point that fails does not stop the others, and is among the warnings of the result.
void run_campaign(const CaseRequest& request, const std::vector<io::OperatingPoint>& points,
                  const std::string& folder) {
  using study::CampaignPoint;
  const io::HeldInputs& held = io::held_inputs();
  if (!held.tables.empty() || !held.images.empty()) {
    // A stored point is known to be current by its files.
    throw InputError(request.file + " is a campaign, which takes no arrays; save them as files");
  }
  io::CampaignRunner campaign(request.file, folder);
  for (const io::OperatingPoint& point : points) {
    campaign.run(point);
  }
  const std::vector<CampaignPoint>& outcomes = campaign.points();
  if (std::ranges::any_of(outcomes, &CampaignPoint::is_done)) {
    campaign.collect();
    return;
  }
  const std::string faults = fmt::to_string(fmt::join(report::campaign_warnings(outcomes), "\n"));
  if (std::ranges::count(outcomes, CampaignPoint::State::failed, &CampaignPoint::state) > 0) {
    throw std::runtime_error(faults);
  }
  throw InputError(faults);
}

/// Describes the first point, with the warnings of the others and the first refusal.
report::Result check_campaign(const CaseRequest& request,
                              const std::vector<io::OperatingPoint>& points,
                              std::vector<std::filesystem::path>& inputs) {
  report::Result first;
  for (const io::OperatingPoint& point : points) {
    const auto located = [&](const std::string& line) {
      return fmt::format("point {}: {}", point.name, point.located(line));
    };
    report::Result result;
    try {
      const io::CaseRunner runner(request.file, point.overrides);
      std::ranges::copy(runner.file().inputs(), std::back_inserter(inputs));
      result = runner.check();
    } catch (const InputError& error) {
      throw InputError(located(error.what()));
    }
    if (&point == &points.front()) {
      first = result;
      first.warnings.clear();
      first.refusal.clear();
    }
    std::ranges::transform(result.warnings, std::back_inserter(first.warnings), located);
    if (first.refusal.empty() && !result.refusal.empty()) {
      first.refusal = located(result.refusal);
    }
  }
  return first;
}

}  // namespace

void run(const CaseRequest& request, const std::string& folder) {
  const double started = clock_seconds();
  const SharedCores cores(request.threads);
  if (const auto points = points_of(request); !points.empty()) {
    run_campaign(request, points, folder);
    return;
  }
  const io::CaseRunner runner = opened(request);
  runner.check_folder(folder);
  Cache cache;
  io::write_result(runner.run(cache), folder, runner.file().inputs(), started);
}

std::string check(const CaseRequest& request, const std::string& folder) {
  const double started = clock_seconds();
  const SharedCores cores(request.threads);
  report::Result result;
  std::vector<std::filesystem::path> inputs;
  if (const auto points = points_of(request); !points.empty()) {
    result = check_campaign(request, points, inputs);
  } else {
    const io::CaseRunner runner = opened(request);
    result = runner.check();
    inputs = runner.file().inputs();
  }
  io::write_result(result, folder, inputs, started);
  return result.refusal;
}

void correlate(const io::CorrelationRequest& request, const std::string& folder) {
  const double started = clock_seconds();
  const SharedCores cores;
  io::write_result(io::correlate(request), folder, {request.table}, started);
}

void report_progress_to(int descriptor) {
  set_progress_listener([descriptor, owner = getpid()](const std::string& stage, double fraction) {
    // In a confined child the descriptor means something else.
    if (getpid() == owner) {
      const std::string line = fmt::format("{} {}\n", fraction, stage);
      [[maybe_unused]] const ssize_t written = write(descriptor, line.data(), line.size());
    }
  });
}

}  // namespace wallflux::python
