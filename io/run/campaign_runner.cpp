#include "io/run/campaign_runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/version.hpp"
#include "io/output/json.hpp"
#include "io/output/manifest.hpp"
#include "io/output/result_folder.hpp"
#include "io/output/vtk_collection.hpp"
#include "io/output/write_result.hpp"
#include "io/run/case_runner.hpp"
#include "io/run/fingerprint.hpp"
#include "report/campaign/present.hpp"

namespace wallflux::io {
namespace {

namespace fs = std::filesystem;
using study::CampaignPoint;

bool is_complete(const fs::path& folder) {
  return std::ranges::all_of(
      read_manifest(folder / summary_file).files,
      [&folder](const auto& file) { return fs::exists(folder / file.first); });
}

void take_figures(const report::Summary& summary, CampaignPoint& point) {
  for (const auto& [key, value] : summary.entries()) {
    if (key.size() == 3 && key[0] == "surfaces" && !std::isnan(summary.number(key))) {
      point.figures.push_back({key[1], key[2], summary.number(key)});
    }
  }
  if (const auto* warnings = std::get_if<std::vector<std::string>>(summary.find({"warnings"}))) {
    point.warnings = *warnings;
  }
  if (summary.text({"version"}) != version()) {
    point.other_release = summary.text({"version"});
  }
  point.residual_to_noise = summary.number({"fit", "residual_to_noise"});
  const double dimension = summary.number({"dimension"});
  point.dimension = dimension < 3 ? static_cast<int>(dimension) : 3;
  point.state = CampaignPoint::State::done;
}

}  // namespace

CampaignRunner::CampaignRunner(fs::path file, fs::path folder)
    : file_(std::move(file)), folder_(std::move(folder)), inputs_{file_} {
  check_result_folder(folder_, "campaign",
                      {summary_file, "report.html", "campaign.csv", "result.pvd"}, inputs_);
}

std::string CampaignRunner::run(const OperatingPoint& point) { return attempt(point, true); }

std::string CampaignRunner::gather(const OperatingPoint& point) { return attempt(point, false); }

fs::path CampaignRunner::folder_of(const std::string& point) const {
  return folder_ / "points" / point;
}

std::string CampaignRunner::attempt(const OperatingPoint& point, bool may_run) {
  CampaignPoint& record = points_.emplace_back(CampaignPoint{point.name, point.values});
  try {
    return bring_up_to_date(point, may_run, record);
  } catch (const InputError& error) {
    record.state = CampaignPoint::State::refused;
    record.error = point.located(error.what());
  } catch (const std::exception& error) {
    record.state = CampaignPoint::State::failed;
    record.error = error.what();
  }
  return "no result";
}

std::string CampaignRunner::bring_up_to_date(const OperatingPoint& point, bool may_run,
                                             CampaignPoint& record) {
  const double started = clock_seconds();
  const fs::path folder = folder_of(point.name);
  const CaseRunner runner(file_, point.overrides);
  const std::vector<fs::path> files = runner.file().inputs();
  inputs_.insert(inputs_.end(), files.begin(), files.end());
  const Fingerprint fingerprint(runner.file());
  const report::Summary stored = read_summary(folder / summary_file);
  const bool fits = may_run ? stored.text({"fingerprint"}) == fingerprint.text()
                            : fingerprint.fits_any_release(stored);
  if (fits && is_complete(folder)) {
    take_figures(stored, record);
    return "already done";
  }
  if (!may_run) {
    record.error = "no result for the present settings and data. Run it, and collect again.";
    return "no result";
  }
  runner.check_folder(folder);
  report::Result result = runner.run(cache_);
  result.title = fmt::format("Point {}: {}", point.name, result.title);
  result.summary.set({"fingerprint"}, fingerprint.text());
  for (std::string& warning : result.warnings) {
    warning = point.located(warning);
  }
  write_result(result, folder, files, started);
  for (const auto& [stage, seconds] : result.timing) {
    timing_[stage] += seconds;
  }
  take_figures(read_summary(folder / summary_file), record);
  return result.headline.empty() ? "done" : result.headline.front();
}

report::Result CampaignRunner::collect() const {
  const std::vector<study::CampaignColumn> columns = study::tabulate(points_);
  report::Result result = report::present(points_, columns, study::fit_laws(columns));
  result.summary.set({"case"}, file_.string());
  result.timing = timing_;
  std::vector<Moment> moments;
  for (std::size_t i = 0; i < points_.size(); ++i) {
    const std::string& name = points_[i].name;
    if (points_[i].is_done() && read_manifest(folder_of(name) / summary_file).lists("result.vtm")) {
      moments.push_back({static_cast<double>(i + 1), fmt::format("points/{}/result.vtm", name)});
    }
  }
  if (!moments.empty()) {
    result.documents.push_back({"result.pvd", to_pvd(moments)});
  }
  write_result(result, folder_, inputs_, started_);
  return result;
}

}  // namespace wallflux::io
