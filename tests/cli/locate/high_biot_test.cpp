#include <catch2/catch.hpp>

#include "tests/cli/steady/cases.hpp"

using namespace wallflux::test;

namespace {

/// Simulates a plate of low conductivity with one hole of h = 450, and inverts that by sinks.
Run by_sinks(const Scratch& scratch, const std::string& geometry, double conductivity) {
  const std::string part = fmt::format(
      "format = 1\nlength_unit = \"mm\"\nmaterial.conductivity = {}\nsurface.sides.flux = 0\n"
      "surface.hole.fluid_temperature = 300\n{}\n",
      conductivity, geometry);
  const Run made(scratch.write("forward.toml", part + R"(
study = "forward"
surface.top = { h = 220, fluid_temperature = 400 }
surface.bottom = { h = 45, fluid_temperature = 300 }
surface.hole.h = 450
simulate = { surfaces = ["top", "bottom"], spacing = 0.6, temperature_noise = 0.2, flux_noise = 50 }
)"),
                 scratch / "made");
  return {scratch.write("case.toml", part + R"(
study = "steady"
surface.top = { measured = "made/top-readings.csv", temperature_noise = 0.2, flux_noise = 50 }
surface.bottom = { measured = "made/bottom-readings.csv", temperature_noise = 0.2, flux_noise = 50 }
surface.hole.unknown = "smooth"
)"),
          scratch / "out"};
}

}  // namespace

TEST_CASE("sinks give the h of a hole 22 diameters long, at hD/k = 1.7") {
  const Scratch scratch;
  const Run run = by_sinks(scratch, R"(
geometry.plate = { min = [-38, -12, -130], max = [12, 12, 0] }
geometry.hole = [{ name = "hole", exit = [0, 0, 0], angle = 80, diameter = 6 }]
mesh.refinement = 0.7)",
                           1.6);
  CAPTURE(run.outcome.out, run.outcome.err);
  CHECK(run.summary.number("surfaces/hole/mean_h") == Approx(450).epsilon(0.1));
  CHECK(run.holds("surfaces/hole/mean_h", 450));
  CHECK(run.outcome.err.empty());
}

TEST_CASE("sinks name the wall method where their own error fills the band") {
  const Scratch scratch;
  const Run run = by_sinks(scratch, R"(
geometry.plate = { min = [-20, -12, -12], max = [12, 12, 0] }
geometry.hole = [{ name = "hole", shape = "square", exit = [0, 0, 0], angle = 55, width = 6 }])",
                           0.25);
  CAPTURE(run.outcome.out, run.outcome.err);
  CHECK(run.holds("surfaces/hole/mean_h", 450));
  CHECK(run.outcome.says("use inverse.method = \"wall\""));
}
