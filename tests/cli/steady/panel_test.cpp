// Panels, whose holes are estimated each with its neighbours and meshed by sweeping. The truth
// comes from boundary elements with open holes, which neither method uses here.

#include <catch2/catch.hpp>

#include <fmt/format.h>

#include "tests/cli/steady/cases.hpp"

using namespace wallflux;
using namespace wallflux::test;

namespace {

const std::string nine_holes = R"(format = 1
length_unit = "mm"
material.conductivity = 15
mesh.refinement = 0.7
geometry.plate = { min = [-10, -5, -3], max = [30, 25, 0] }
geometry.hole = [
  { name = "a", exit = [0, 0, 0], diameter = 2, angle = 35, count = 3, pitch = 8 },
  { name = "b", exit = [12, 4, 0], diameter = 2, angle = 35, count = 3, pitch = 8 },
  { name = "c", exit = [24, 0, 0], diameter = 2, angle = 35, count = 3, pitch = 8 }]
surface.sides.flux = 0
)";

/// The middle hole is half blocked, and the last row's h runs the other way along its holes.
const std::string known_panel = nine_holes + R"toml(study = "forward"
surface.top = { h = 400, fluid_temperature = 400 }
surface.bottom = { h = 150, fluid_temperature = 300 }
surface.a = { h = { formula = "900 * (1 - z / 5)" }, fluid_temperature = 300 }
surface.b = { h = { formula = "900 * (1 - z / 5) * (1 - 0.5 * exp(-((y - 12) / 4)^4))" }, fluid_temperature = 300 }
surface.c = { h = { formula = "1400 * (1 + z / 8)" }, fluid_temperature = 300 }
)toml";

const std::string sought_panel = nine_holes + R"(study = "steady"
surface.top = { measured = "made/top-readings.csv", temperature_noise = 0.1, flux_noise = 100 }
surface.bottom = { measured = "made/bottom-readings.csv", temperature_noise = 0.1, flux_noise = 100 }
surface.a = { unknown = "smooth", fluid_temperature = 300 }
surface.b = { unknown = "smooth", fluid_temperature = 300 }
surface.c = { unknown = "smooth", fluid_temperature = 300 }
)";

std::vector<std::string> of_each_hole(const std::string& quantity) {
  std::vector<std::string> keys(9);
  for (int hole = 0; hole < 9; ++hole) {
    keys[hole] = fmt::format("surfaces/{}{}/{}", "abc"[hole / 3], hole % 3 + 1, quantity);
  }
  return keys;
}

Run simulated(const Scratch& scratch, const std::string& errors = "") {
  return {scratch.write("simulate.toml", known_panel + R"(
[simulate]
surfaces = ["top", "bottom"]
spacing = 0.8
temperature_noise = 0.1
flux_noise = 100
seed = 3
)" + errors),
          scratch / "made",
          {"mesh.engine=boundary-elements", "mesh.refinement=0.6"}};
}

void require_found(const Run& run, const Run& truth, double tolerance) {
  int held = 0;
  for (const std::string& key : of_each_hole("mean_h")) {
    INFO(key);
    CHECK(run.summary.number(key) == Approx(truth.summary.number(key)).epsilon(tolerance));
    held += run.holds(key, truth.summary.number(key)) ? 1 : 0;
  }
  CHECK(held >= 7);
}

}  // namespace

TEST_CASE("a swept panel has the heat rates that boundary elements give") {
  const Scratch scratch;
  const std::filesystem::path file = scratch.write("case.toml", known_panel);
  const Run swept(file, scratch / "swept");
  const Run boundary(file, scratch / "boundary", {"mesh.engine=boundary-elements"});
  const Run coarse(file, scratch / "coarse", {"mesh.refinement=0.3"});
  CHECK(swept.summary.text("engine") == "finite-elements");
  for (const std::string& key : of_each_hole("heat_rate")) {
    CHECK(swept.summary.number(key) == Approx(boundary.summary.number(key)).epsilon(1e-3));
    CHECK(coarse.summary.number(key) == Approx(boundary.summary.number(key)).epsilon(0.02));
  }
}

TEST_CASE("both methods find each hole of a panel, and the one that differs from its row") {
  const Scratch scratch;
  const Run truth = simulated(scratch);
  for (const std::string method : {"wall", "sinks"}) {
    INFO(method);
    const Run run(scratch.write("case.toml", sought_panel), scratch / method,
                  {"inverse.method=" + method});
    require_found(run, truth, 0.015);
    CHECK(run.outcome.err.empty());
  }
}

TEST_CASE("the bands of a panel hold with a laboratory's errors") {
  const Scratch scratch;
  std::string errors;
  std::vector<std::string> stated{"inverse.method=wall", "material.conductivity=15.3",
                                  "material.conductivity_uncertainty=0.45"};
  for (const std::string error : {"offset_uncertainty=0.5", "pattern_uncertainty=0.1",
                                  "flux_uncertainty=\"3%\"", "position_uncertainty=0.15"}) {
    errors += error + "\n";
    stated.insert(stated.end(), {"surface.top." + error, "surface.bottom." + error});
  }
  const Run truth = simulated(scratch, errors);
  require_found({scratch.write("case.toml", sought_panel), scratch / "out", stated}, truth, 0.05);
}
