#include <fmt/core.h>

#include <cmath>

#include "report/pixel/parts.hpp"
#include "report/presentation.hpp"

namespace wallflux::report::pixel {
namespace {

using study::pixel::Overview;

/// Records the mean under surfaces.top, and returns it in words.
std::string add_mean(const std::string& name, const std::string& unit,
                     const study::BandedValue& mean, Result& result) {
  result.summary.set({"surfaces", "top", "mean_" + name}, mean.value);
  result.summary.set({"surfaces", "top", "mean_" + name + "_low"}, mean.low);
  result.summary.set({"surfaces", "top", "mean_" + name + "_high"}, mean.high);
  return fmt::format("Mean {} {}{}{}", name == "T_ref" ? "reference temperature" : name,
                     plus_minus(mean), unit, mean.has_band() ? " (95% band)" : "");
}

void add_means(const PixelCase& test, const Overview& overview, Result& result) {
  result.headline.push_back(fmt::format("{}; pixels range from {} to {}.",
                                        add_mean("h", " W/m2K", overview.mean_h, result),
                                        rounded(overview.lowest_h), rounded(overview.highest_h)));
  if (test.experiment.fits_mixing()) {
    result.headline.push_back(add_mean("T_ref", " K", overview.mean_reference, result) + ".");
  }
  if (test.is_film) {
    result.headline.push_back(add_mean("effectiveness", "", overview.mean_effectiveness, result) +
                              ".");
  }
}

void add_residual(const Overview& overview, double noise, Result& result) {
  result.summary.set({"fit", "median_residual"}, overview.median_residual);
  result.headline.push_back(
      fmt::format("Median residual {} K rms{}.", rounded(overview.median_residual, 3),
                  noise > 0 ? ", against a noise of " + rounded(noise, 3) + " K" : ""));
  if (!std::isnan(overview.misfit_share)) {
    result.summary.set({"fit", "misfit_share"}, overview.misfit_share);
  }
}

}  // namespace

void add_overview(const PixelCase& test, const Overview& overview, Result& result) {
  add_means(test, overview, result);
  for (std::size_t status = 0; status < overview.counts.size(); ++status) {
    result.summary.set({"pixels", std::string(study::pixel::status_names[status])},
                       overview.counts[status]);
  }
  result.headline.push_back("Pixels: " + study::pixel::describe(overview.counts) + ".");
  if (!std::isnan(overview.median_residual)) {
    add_residual(overview, test.experiment.noise, result);
  }
  if (!std::isnan(overview.least_thickness)) {
    result.headline.push_back(
        fmt::format("This holds if the plate is at least {} mm thick; give material.thickness to "
                    "have it checked.",
                    rounded(millimetres * overview.least_thickness, 3)));
  }
  result.summary.set({"unknowns"}, overview.unknowns);
  if (test.frames) {
    result.summary.set({"fit", "frames"}, static_cast<long>(test.window.count()));
  }
}

}  // namespace wallflux::report::pixel
