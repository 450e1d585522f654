#include <catch2/catch.hpp>

#include "core/constants.hpp"
#include "tests/cli/steady/cases.hpp"

using namespace wallflux;
using namespace wallflux::test;

namespace {

const std::string forward = "format = 1\nstudy = \"forward\"\noutput.probes = \"points.csv\"\n";

}  // namespace

TEST_CASE("the forward study matches a finite-element solution of the round hole") {
  const Scratch scratch;
  const Csv truth(example("round-hole-forward/truth.csv"));
  const auto [setting, limit] =
      GENERATE(table<std::string, double>({{"mesh.refinement=0.8", 3e-4},
                                           {"mesh.refinement=0.4", 5e-3},
                                           {"mesh.refinement=0.3", 5e-3}}));
  const Run run(example("round-hole-forward/case.toml"), scratch / "out", {setting});
  CHECK(relative_error(run.probes("q"), truth["q"]) < limit);
  CHECK(run.summary.number("surfaces/hole/heat_rate") == Approx(127.66).epsilon(limit));
  CHECK(run.outcome.err.empty());
}

TEST_CASE("NAFEMS T4 gives 18.3 C") {
  const Scratch scratch;
  scratch.write("points.csv", "x,y\n0.6,0.2\n");
  scratch.write("plate.geo", R"(
Point(1) = {0, 0, 0}; Point(2) = {0.6, 0, 0}; Point(3) = {0.6, 1, 0}; Point(4) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Physical Curve("hot") = {1}; Physical Curve("cooled") = {2, 3}; Physical Curve("insulated") = {4};
)");
  const Run run(scratch.write("case.toml", forward + R"(
length_unit = "m"
temperature_unit = "C"
geometry.file = "plate.geo"
material.conductivity = 52
surface.hot.temperature = 100
surface.cooled = { h = 750, fluid_temperature = 0 }
surface.insulated.flux = 0
)"),
                scratch / "out");
  CHECK(run.probes("T")[0] - zero_celsius == Approx(18.3).margin(0.06));
}

TEST_CASE("a slab with k(T), convection and radiation matches its one-dimensional balance") {
  const Scratch scratch;
  scratch.write("points.csv", "x,y,z\n3,4,10\n3,4,4\n");
  const Run run(scratch.write("case.toml", forward + R"(
length_unit = "mm"
geometry.plate = { min = [0, 0, 0], max = [20, 20, 10] }
material.conductivity = [[300, 1], [1300, 3]]
surface.bottom.temperature = 1200
surface.top = { h = 40, fluid_temperature = 300, emissivity = 0.8, surroundings_temperature = 350, heater_flux = 5000 }
surface.sides.flux = 0
output.interior = true
)"),
                scratch / "out");
  const auto potential = [](double t) { return (t - 300) + 0.001 * square(t - 300); };
  const double top = run.probes("T")[0];
  const double flux = (potential(1200) - potential(top)) / 0.01;
  CHECK(flux == Approx(40 * (top - 300) +
                       0.8 * stefan_boltzmann * (std::pow(top, 4) - std::pow(350, 4)) - 5000)
                    .epsilon(1e-4));
  CHECK(run.probes("q")[0] == Approx(flux).epsilon(1e-4));
  CHECK(potential(run.probes("T")[1]) == Approx(potential(1200) - 0.004 * flux).epsilon(1e-5));
  CHECK(run.probes("q_z")[1] == Approx(flux).epsilon(1e-4));
  CHECK(std::isnan(run.probes("q")[1]));
  CHECK(std::filesystem::exists(run.folder / "interior.vtu"));
}

TEST_CASE("a tube matches the closed form for radial conduction") {
  const Scratch scratch;
  scratch.write("points.csv", "x,y,z\n10,0,4\n");
  const Run run(scratch.write("case.toml", forward + R"(
length_unit = "mm"
geometry.tube = { length = 20, inner_diameter = 8, outer_diameter = 16 }
material.conductivity = 15
surface.outer.temperature = 500
surface.inner = { h = 2000, fluid_temperature = 300 }
surface.ends.flux = 0
)"),
                scratch / "out");
  const double flux = 200 / (1.0 / 2000 + 0.004 * std::log(2) / 15);
  CHECK(run.probes("q")[0] == Approx(flux).epsilon(1e-3));
  CHECK(run.summary.number("surfaces/inner/heat_rate") ==
        Approx(flux * pi * 0.008 * 0.02).epsilon(1e-3));
}

TEST_CASE("conditions from files and formulas give back the harmonic field that made them") {
  // T = 400 + (x^2 - y^2) / 100 in millimetres, with k = 10.
  const Scratch scratch;
  std::string top = "x,y,T\n";
  for (int i = 0; i <= 40; ++i) {
    top += i == 17 ? "" : fmt::format("{},10,{}\n", i, 400 + (i * i - 100) / 100.0);
  }
  scratch.write("top.csv", top);
  scratch.write("points.csv", "x,y\n17,9\n30,5\n");
  const Run run(
      scratch.write("case.toml", forward + R"(
length_unit = "mm"
geometry.plate = { min = [0, 0], max = [40, 10] }
material.conductivity = 10
surface.top.temperature = "top.csv"
surface.bottom.flux = 0
surface.sides.flux = { formula = "-200 * x" }
)"),
      scratch / "out",
      {GENERATE("mesh.elements=quadratic", "mesh.elements=constant"), "mesh.refinement=2"});
  CHECK(run.probes("T")[0] == Approx(402.08).margin(0.02));
  CHECK(run.probes("T")[1] == Approx(408.75).margin(0.02));
  CHECK(run.probes("q_x")[1] == Approx(-6000).epsilon(0.01));
  CHECK(run.probes("q_y")[1] == Approx(1000).epsilon(0.02));
}

TEST_CASE("simulated readings repeat with their seed and carry the noise that was asked for") {
  const Scratch scratch;
  const auto readings = [&](const std::string& setting) {
    return Csv(Run(example("one-slot/simulate.toml"), scratch / "out", {setting}).folder /
               "top-readings.csv")["T"];
  };
  const std::vector<double> noisy = readings("simulate.seed=3");
  CHECK(noisy == readings("simulate.seed=3"));
  CHECK(noisy != readings("simulate.seed=4"));
  const std::vector<double> exact = readings("simulate.temperature_noise=0");
  CHECK(relative_error(noisy, exact) * exact[exact.size() / 2] == Approx(0.14).epsilon(0.12));
}
