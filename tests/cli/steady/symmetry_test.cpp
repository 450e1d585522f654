// Named sides, planes of symmetry, periodic sides and axes of revolution.

#include <catch2/catch.hpp>

#include "core/constants.hpp"
#include "tests/cli/steady/cases.hpp"

using namespace wallflux;
using namespace wallflux::test;

namespace {

const std::string film_wall = R"(format = 1
study = "forward"
length_unit = "mm"
material.conductivity = 3
surface.top = { h = 2000, fluid_temperature = 600 }
surface.bottom = { h = 800, fluid_temperature = 300 }
surface.sides.flux = 0
surface.hole = { h = 3000, fluid_temperature = 300, coolant.mass_flow = 4e-5 }
)";

/// One pitch of 2.5 mm, which the hole crosses.
const std::string periodic_cell = film_wall + R"(
geometry.plate = { min = [-5, -1.25, -2], max = [3, 1.25, 0] }
geometry.hole = [{ name = "hole", exit = [0, 0.3, 0], diameter = 1, angle = 40, compound_angle = 50 }]
surface.y_min.periodic = "y_max"
)";

}  // namespace

TEST_CASE("a plate's sides take their own conditions, on either engine") {
  const Scratch scratch;
  const std::string engine = GENERATE("boundary-elements", "finite-elements");
  const Run run(
      scratch.write("case.toml", R"(format = 1
study = "forward"
length_unit = "mm"
geometry.plate = { min = [0, 0, 0], max = [10, 20, 5] }
material.conductivity = 10
surface = { top.flux = 0, bottom.flux = 0, y_min.temperature = 400, y_max.temperature = 300 }
)"),
      scratch / "out",
      GENERATE_COPY(std::vector<std::string>{"mesh.engine=" + engine, "surface.sides.flux=0"},
                    std::vector<std::string>{"mesh.engine=" + engine, "surface.x_min.flux=0",
                                             "surface.x_max.symmetry=true"}));
  CHECK(run.summary.number("surfaces/y_max/heat_rate") == Approx(2.5).epsilon(1e-4));
  CHECK(run.summary.number("surfaces/y_min/heat_rate") == Approx(-2.5).epsilon(1e-4));
}

TEST_CASE("a periodic cell is the middle of a long row") {
  const Scratch scratch;
  const Run row(scratch.write("row.toml", film_wall + R"(
geometry.plate = { min = [-5, -8.5, -2], max = [3, 7, 0] }
geometry.hole = [{ name = "hole", exit = [0, -4.7, 0], diameter = 1, angle = 40, compound_angle = 50, count = 5, pitch = 2.5 }]
mesh = { engine = "boundary-elements", refinement = 0.6 }
)"),
                scratch / "row");
  const double middle = row.summary.number("surfaces/hole3/heat_rate");
  const Run cell(scratch.write("cell.toml", periodic_cell), scratch / "cell");
  CHECK(cell.summary.number("surfaces/hole/heat_rate") == Approx(middle).epsilon(3e-3));
  CHECK(relative_error(Csv(cell.folder / "hole-profile.csv")["q"],
                       Csv(row.folder / "hole3-profile.csv")["q"]) < 5e-3);
  CHECK(std::abs(cell.summary.number("energy_balance/imbalance")) < 1e-6 * middle);
}

TEST_CASE("a periodic strip under a sine of flux converges at third order") {
  const Scratch scratch;
  std::string points = "x,y\n";
  std::vector<double> rises;
  constexpr double kappa = 2 * pi / 0.01;
  for (int i = 0; i < 97; ++i) {
    points += fmt::format("{},0\n", i / 9.7);
    rises.push_back(1e5 / (10 * kappa) * std::tanh(kappa * 0.002) * std::sin(kappa * i / 9700));
  }
  scratch.write("points.csv", points);
  const auto error_at = [&](const std::string& refinement) {
    std::vector<double> found = Run(scratch.write("case.toml", R"toml(format = 1
study = "forward"
length_unit = "mm"
geometry.plate = { min = [0, -2], max = [10, 0] }
material.conductivity = 10
surface.top.flux.formula = "-1e5 * sin(x * 0.6283185307179586)"
surface.bottom.temperature = 300
surface.x_min.periodic = "x_max"
output.probes = "points.csv"
)toml"),
                                    scratch / refinement, {"mesh.refinement=" + refinement})
                                    .probes("T");
    for (double& value : found) {
      value -= 300;
    }
    return relative_error(found, rises);
  };
  CHECK(std::log2(error_at("0.2") / error_at("0.4")) > 2.7);
}

TEST_CASE("half a hole on a plane of symmetry has half the heat and the whole hole's coolant") {
  const Scratch scratch;
  const auto file = scratch.write("case.toml", film_wall + R"(
geometry.plate = { min = [-7, -2, -2], max = [4, 2, 0] }
geometry.hole = [{ name = "hole", exit = [0, 0, 0], diameter = 1, angle = 35 }]
)");
  const Run whole(file, scratch / "whole",
                  {"mesh.engine=boundary-elements", "mesh.refinement=0.7"});
  const Run half(file, scratch / "half",
                 {"geometry.plate.min=[-7, 0, -2]", "surface.y_min.symmetry=true"});
  const auto ratio = [&](const std::string& key) {
    return half.summary.number("surfaces/hole/" + key) /
           whole.summary.number("surfaces/hole/" + key);
  };
  CHECK(ratio("heat_rate") == Approx(0.5).epsilon(2e-3));
  CHECK(ratio("outlet_temperature") == Approx(1).epsilon(2e-4));
  CHECK(relative_error(Csv(half.folder / "hole-profile.csv")["q"],
                       Csv(whole.folder / "hole-profile.csv")["q"]) < 3e-3);
}

TEST_CASE("sides that cannot be periodic, or cannot cut a hole, are refused") {
  const Scratch scratch;
  const auto [setting, message] = GENERATE(table<std::string, std::string>(
      {{"surface.y_min.periodic=x_max", "these surfaces do not match"},
       {"surface.y_max.flux=0", "takes no condition"},
       {"surface.y_min={symmetry=true}", "only a 3D hole whose axis lies in it"},
       {"geometry.plate={min=[-5, 0, -2], max=[3, 0.6, 0]}", "meets its periodic neighbour"}}));
  const Outcome outcome = run_wallflux({"check", scratch.write("case.toml", periodic_cell), "--set",
                                        setting, "--out", scratch / "out"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains(message));
}

TEST_CASE("the faces of a file are periodic only if they match") {
  const Scratch scratch;
  const auto outcome_for = [&](double height) {
    scratch.write("part.geo", fmt::format(R"(
Point(1) = {{0, 0, 0}}; Point(2) = {{10, 0, 0}}; Point(3) = {{10, {}, 0}}; Point(4) = {{0, 4, 0}};
Line(1) = {{1, 2}}; Line(2) = {{2, 3}}; Line(3) = {{3, 4}}; Line(4) = {{4, 1}};
Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}};
Physical Curve("low") = {{1}}; Physical Curve("right") = {{2}};
Physical Curve("high") = {{3}}; Physical Curve("left") = {{4}};
)",
                                          height));
    return run_wallflux({"run", scratch.write("case.toml", R"(format = 1
study = "forward"
length_unit = "mm"
geometry.file = "part.geo"
material = { conductivity = { x = 30, y = 10 }, axes.x = [1, 1] }
surface = { low.temperature = 300, high.temperature = 340, left.periodic = "right" }
)"),
                         "--out", scratch / "out"});
  };
  // The gradient is normal to the strip, whose conductivity in that direction is 20.
  REQUIRE(outcome_for(4).status == 0);
  CHECK(Json(scratch / "out/summary.json").number("surfaces/low/heat_rate") ==
        Approx(2000).epsilon(1e-4));
  const Outcome refused = outcome_for(5);
  CHECK(refused.status == 2);
  CHECK_THAT(refused.err, Catch::Contains("case.toml:6") && Catch::Contains("do not match"));
}

TEST_CASE("NAFEMS's hollow cylinder with a band of flux gives 332.97 K") {
  const Scratch scratch;
  scratch.write("points.csv", "x,y\n0.04,0.04\n");
  scratch.write("ring.geo", R"(
xs[] = {0.02, 0.1, 0.1, 0.02, 0.02, 0.02}; ys[] = {0, 0, 0.14, 0.14, 0.1, 0.04};
For i In {0:5}
  Point(i + 1) = {xs[i], ys[i], 0};
EndFor
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};
Physical Curve("held") = {1:3}; Physical Curve("band") = {5}; Physical Curve("bare") = {4, 6};
)");
  const Run run(scratch.write("case.toml", R"(format = 1
study = "forward"
geometry = { file = "ring.geo", axisymmetric = "y" }
material.conductivity = 52
surface = { held.temperature = 273.15, band.flux = -5e5, bare.flux = 0 }
output.probes = "points.csv"
)"),
                scratch / "out");
  CHECK(run.probes("T")[0] == Approx(332.97).margin(0.01));
  CHECK(run.summary.number("surfaces/held/heat_rate") == Approx(5e5 * 2 * pi * 0.02 * 0.06));
}

TEST_CASE("an electrically heated tube gives its h as a section, from readings in 3D") {
  const Scratch scratch;
  // 20 W leave through the bore at h = 5000; the outside is insulated.
  const double source = 20 / (pi * (square(0.004) - square(0.003)) * 0.02);
  const double outside =
      300 + 20 / (2 * pi * 0.003 * 0.02 * 5000) +
      source / (2 * 15) * (square(0.004) * std::log(4 / 3.0) - (square(0.004) - square(0.003)) / 2);
  std::string table = "x,y,z,T\n";
  for (int i = 0; i < 400; ++i) {
    table +=
        fmt::format("{},{},{},{}\n", (i + 0.5) / 20, 4 * std::cos(i), 4 * std::sin(i), outside);
  }
  scratch.write("outer.csv", table);
  scratch.write("points.csv", "x,y,z\n10,0,-3\n");
  const Run run(scratch.write("case.toml", R"(format = 1
study = "steady"
length_unit = "mm"
geometry = { tube = { length = 20, inner_diameter = 6, outer_diameter = 8 }, axisymmetric = "x" }
material = { conductivity = 15, heat_power = 20 }
surface.outer = { measured = "outer.csv", temperature_noise = 0.02, flux = 0 }
surface.inner = { unknown = "smooth", fluid_temperature = 300 }
surface.ends.flux = 0
output.probes = "points.csv"
)"),
                scratch / "out");
  CHECK(run.summary.number("surfaces/inner/mean_h") == Approx(5000).epsilon(1e-3));
  CHECK(run.summary.number("surfaces/inner/heat_rate") == Approx(20).epsilon(1e-4));
  CHECK(run.probes("q_z")[0] == Approx(20 / (2 * pi * 0.003 * 0.02)).epsilon(2e-3));
}
