#include "report/pixel/present.hpp"

#include <fmt/core.h>

#include "report/pixel/parts.hpp"

namespace wallflux::report {
namespace {

std::string title_of(const study::PixelCase& test) {
  return test.experiment.heater.is_zero() ? "Transient thermography"
                                          : "Transient thermography with a heater foil";
}

std::string describe_fit(const study::PixelCase& test) {
  if (test.uses_crystals()) {
    return test.frames ? "from the peak of each one's brightness" : "from their indication times";
  }
  if (test.fit == study::pixel::FitTo::lines) {
    return test.fluxes ? "by a line through the measured flux" : "by a line through a derived flux";
  }
  return "by least squares on their histories";
}

}  // namespace

Result present(const study::PixelCase& test, study::PixelOutcome outcome) {
  Result result{.title = title_of(test), .warnings = outcome.warnings, .timing = outcome.timing};
  {
    const Timed timed(result.timing, "findings");
    pixel::add_overview(test, outcome.overview, result);
    pixel::add_profiles(test, outcome, result);
    if (outcome.budget) {
      pixel::add_budget(*outcome.budget, result);
    }
    pixel::add_samples(test, outcome, result);
    pixel::add_maps(test, std::move(outcome), result);
  }
  return result;
}

Result present(const study::PixelCase& test, const study::PixelCheck& check) {
  const study::pixel::Experiment& experiment = test.experiment;
  Result result{.title = title_of(test)};
  result.headline.push_back(
      fmt::format("Fits {} at {} of {} by {} pixels, {}.",
                  experiment.fits_mixing() ? "h and the reference temperature" : "h", check.pixels,
                  experiment.rows, experiment.columns, describe_fit(test)));
  if (test.frames) {
    const study::pixel::Window& window = test.window;
    result.headline.push_back(fmt::format(
        "Uses {} frames from {:.6g} s to {:.6g} s, which are {:.3g} MB to read.", window.count(),
        window.times.front(), window.times.back(), check.bytes_to_read / 1e6));
  }
  if (experiment.time_limit < infinity) {
    result.headline.push_back(
        fmt::format("The plate is semi-infinite until {:.4g} s.", experiment.time_limit));
  }
  return result;
}

}  // namespace wallflux::report
