#include <algorithm>
#include <cmath>

#include "cli/pixel/keys.hpp"
#include "inverse/pixel/profile.hpp"

namespace wallflux::cli::pixel {
namespace {

/// Equation 22 of Ademane et al. (2023): a turbulent layer on a plate of uniform flux.
std::vector<double> flat_plate(const io::Section& root, const Thermography& test) {
  const io::Section baseline = root.section("baseline");
  require_pixel_size(root, test, "the flat-plate correlation");
  const double velocity = baseline.number("velocity", io::positive);
  const double run_up = baseline.length("leading_edge", {});
  const Experiment& experiment = test.experiment;
  const Gas gas =
      read_gas(root.section("gas"), (gas_temperature(test, 0) + median(experiment.initial)) / 2);
  const Bins bins = strips(experiment.rows, experiment.columns, test.streamwise->along_rows);
  std::vector<double> by_strip;
  for (int strip = 0; strip < bins.count; ++strip) {
    const double x = run_up + test.streamwise->distance(strip) * test.pixel_size;
    const double reynolds = gas.density * velocity * x / gas.viscosity;
    by_strip.push_back(x > 0 ? 0.0308 * std::pow(reynolds, 0.8) * std::cbrt(gas.prandtl) *
                                   gas.conductivity / x
                             : missing);
  }
  std::vector<double> values;
  for (const int strip : bins.of_pixel) {
    values.push_back(by_strip[strip]);
  }
  return values;
}

}  // namespace

void read_streamwise(const io::Section& root, Thermography& test) {
  const io::Section flow = root.section("flow");
  if (test.jet && !flow.has("direction") && !root.has("baseline")) {
    return;
  }
  const std::string direction = flow.choice("direction", {"right", "left", "down", "up"}, "right");
  Streamwise& streamwise = test.streamwise.emplace();
  streamwise.along_rows = direction == "right" || direction == "left";
  streamwise.sign = direction == "right" || direction == "down" ? 1 : -1;
  const int strips = streamwise.along_rows ? test.experiment.columns : test.experiment.rows;
  streamwise.origin = flow.number_or("origin", streamwise.sign > 0 ? 0 : strips - 1);
  if (flow.has("hole_diameter")) {
    require_pixel_size(root, test, "x / D");
    streamwise.hole_diameter = flow.length("hole_diameter");
  }

  const io::Section baseline = root.section("baseline");
  if (baseline.kind("h") == io::Kind::text) {
    test.baseline = read_image(baseline, "h", io::Content::quantity, test.experiment);
    std::ranges::replace_if(
        test.baseline, [](double h) { return h <= 0; }, missing);
  } else if (baseline.has("h")) {
    test.baseline.assign(test.experiment.size(), baseline.number("h", io::positive));
  } else if (root.has("baseline")) {
    test.baseline = flat_plate(root, test);
  }
}

}  // namespace wallflux::cli::pixel
