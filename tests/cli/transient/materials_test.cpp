// Layers, contacts, heat sources and symmetry in the transient study.

#include <catch2/catch.hpp>

#include "core/constants.hpp"
#include "tests/cli/steady/cases.hpp"

using namespace wallflux;
using namespace wallflux::test;

namespace {

const std::string layered_slab = R"(format = 1
study = "transient"
length_unit = "mm"
geometry.plate = { min = [-6], max = [0] }
geometry.layer = [{ name = "coat", thickness = 1 }]
contact = [{ between = ["coat", "substrate"], resistance = 2e-4 }]
material = { conductivity = 15, density = 7900, specific_heat = 480 }
initial.temperature = 300
surface.bottom.flux = 0
)";

}  // namespace

TEST_CASE("two lumps joined by a contact, one of them heated, follow their closed form") {
  const Scratch scratch;
  const Run run(
      scratch.write("case.toml", layered_slab + R"(
surface.top.flux = 0
time = { end = 1, step = 0.01 }
)"),
      scratch / "out",
      {"material.conductivity=1e6",
       "material.coat={conductivity=1e6, density=5000, specific_heat=600, heat_power=1e5}"});
  const double coat = 5000 * 600 * 1e-3;
  const double metal = 7900 * 480 * 5e-3;
  const double time_constant = 2e-4 / (1 / coat + 1 / metal);
  const double jump = 1e5 / coat * time_constant * (1 - std::exp(-1 / time_constant));
  const double below = 300 + (1e5 - coat * jump) / (coat + metal);
  CHECK(run.summary.number("bodies/substrate/mean_temperature") == Approx(below).margin(1e-3));
  CHECK(run.summary.number("bodies/coat/max_temperature") == Approx(below + jump).margin(1e-3));
  CHECK(run.summary.number("bodies/coat/hottest_time") == Approx(1));
  CHECK(Csv(run.folder / "interfaces.csv")["coat-substrate.coat"].back() ==
        Approx(below + jump).margin(1e-3));
  CHECK_THAT(read_file(run.folder / "result.vtm"), Catch::Contains("\"body-coat\""));
}

TEST_CASE("a layer on a thick wall warms as the series of images says") {
  const Scratch scratch;
  const Run run(scratch.write("case.toml", R"(format = 1
study = "transient"
length_unit = "mm"
geometry.plate = { min = [0, -20], max = [1, 0] }
geometry.layer = [{ name = "coat", thickness = 0.5 }]
material = { conductivity = 15, density = 7900, specific_heat = 480, coat = { conductivity = { x = 40, y = 1 }, density = 4000, specific_heat = 500 } }
initial.temperature = 300
surface = { top.flux = -1e5, bottom.flux = 0, x_min.periodic = "x_max" }
time = { end = 1, step = 0.01 }
mesh.size = 0.5
)"),
                scratch / "out");
  // Carslaw and Jaeger, section 12.8.
  const double coat = std::sqrt(1 * 4000 * 500.0);
  const double metal = std::sqrt(15 * 7900 * 480.0);
  const auto ierfc = [](double x) { return std::exp(-x * x) / std::sqrt(pi) - x * std::erfc(x); };
  double sum = ierfc(0);
  for (int n = 1; n < 20; ++n) {
    sum += 2 * std::pow((coat - metal) / (coat + metal), n) * ierfc(n * 5e-4 * coat);
  }
  CHECK(run.summary.number("bodies/coat/max_temperature") - 300 ==
        Approx(2e5 / coat * sum).epsilon(1e-3));
}

TEST_CASE("h on a coated slab is found from a buried sensor, by each kind of method") {
  const Scratch scratch;
  const std::string slab = layered_slab + R"(
sensors = { temperature_noise = 0.02, position = { buried = [-1.5] } }
time = { end = 20, step = 0.2 }
surface.top.fluid_temperature = 600
)";
  const std::string coat =
      "material.coat={conductivity=[[300, 2], [600, 1.2]], density=5000, specific_heat=600}";
  const Run made(scratch.write("simulate.toml", slab), scratch / "made",
                 {coat, "surface.top.h=700"});
  const std::string method = GENERATE("coefficient", "sequential", "conjugate-gradient");
  const Run run(
      scratch.write("case.toml", slab), scratch / "out",
      {coat, "surface.top.unknown=uniform", "sensors.file=made/simulated-sensors.csv",
       "inverse.method=" + method, "material.coat.conductivity_uncertainty=2%",
       R"(contact=[{between=["coat", "substrate"], resistance=2e-4, resistance_uncertainty="5%"}])"});
  CHECK(run.summary.number("surfaces/top/mean_h") == Approx(700).epsilon(0.02));
  const std::string summary = read_file(run.folder / "summary.json");
  CHECK_THAT(summary, Catch::Contains("\"coat.conductivity\"") &&
                          Catch::Contains("\"coat-substrate.resistance\""));
}
