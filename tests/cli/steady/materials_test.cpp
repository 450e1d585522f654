// Layers, named bodies, contacts and heat sources in the steady studies.

#include <catch2/catch.hpp>

#include <fmt/format.h>

#include "core/constants.hpp"
#include "tests/cli/steady/cases.hpp"

using namespace wallflux;
using namespace wallflux::test;

namespace {

const std::string in_millimetres = "format = 1\nlength_unit = \"mm\"\n";

const std::string coated_wall = in_millimetres + R"(study = "forward"
geometry.plate = { min = [0, -5], max = [10, 0] }
geometry.layer = [{ name = "ceramic", thickness = 1 }]
contact = [{ between = ["ceramic", "substrate"], resistance = 1e-4 }]
material = { conductivity = 20, ceramic.conductivity = 2 }
surface.top = { h = 2000, fluid_temperature = 1400 }
surface.bottom.temperature = 600
surface.sides.flux = 0
)";

/// Two squares of 10 mm side by side, heated from the left.
const std::string two_squares = R"(
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 10, 10}; Rectangle(2) = {10, 0, 0, 10, 10}; Coherence;
Physical Surface("glass") = {1}; Physical Surface("steel") = {2};
)";
const std::string squares_case = in_millimetres + R"(study = "forward"
geometry.file = "part.geo"
geometry.surface = [{ name = "left", box = { min = [0, 0], max = [0, 10] } },
                    { name = "right", box = { min = [20, 0], max = [20, 10] } },
                    { name = "rest", box = { min = [0, 0], max = [20, 10] } }]
surface = { left.flux = -1e4, right.temperature = 300, rest.flux = 0 }
)";

Outcome check_with(const Scratch& scratch, const std::string& text,
                   const std::vector<std::string>& settings = {}) {
  std::vector<std::string> words{"check", scratch.write("case.toml", text), "--out",
                                 scratch / "checked"};
  for (const std::string& setting : settings) {
    words.insert(words.end(), {"--set", setting});
  }
  return run_wallflux(words);
}

}  // namespace

TEST_CASE("a coated wall is its resistances in series, and the results name its bodies") {
  const Scratch scratch;
  const Run run(scratch.write("case.toml", coated_wall), scratch / "out");
  const double flux = 800 / (1 / 2000.0 + 1e-3 / 2 + 1e-4 + 4e-3 / 20);
  CHECK(run.summary.number("surfaces/bottom/heat_rate") == Approx(0.01 * flux).epsilon(1e-8));
  const std::string joint = "interfaces/ceramic-substrate/mean_temperature/";
  CHECK(run.summary.number(joint + "substrate") == Approx(600 + 2e-4 * flux).epsilon(1e-8));
  CHECK(run.summary.number(joint + "ceramic") == Approx(600 + 3e-4 * flux).epsilon(1e-8));
  CHECK(run.summary.number("bodies/ceramic/max_temperature") == Approx(1400 - flux / 2000));
  CHECK(run.summary.numbers("bodies/substrate/hottest_point")[1] == Approx(-1e-3));
  CHECK(Csv(run.folder / "interfaces.csv").text("side")[1] == "substrate");
  CHECK_THAT(read_file(run.folder / "result.vtm"),
             Catch::Contains("\"body-ceramic\"") && Catch::Contains("\"body-substrate\""));
  CHECK(check_with(scratch, coated_wall)
            .says("Finite elements solve it, because the part has layers"));
}

TEST_CASE("layers with their own k(T) each keep their Kirchhoff potential") {
  const Scratch scratch;
  const Run run(scratch.write("case.toml", coated_wall), scratch / "out",
                {"material.conductivity=[[500, 10], [1500, 30]]",
                 "material.ceramic.conductivity=[[500, 4], [1500, 1]]"});
  const double flux = run.summary.number("surfaces/bottom/heat_rate") / 0.01;
  const std::string joint = "interfaces/ceramic-substrate/mean_temperature/";
  const double top = run.summary.number("surfaces/top/mean_temperature");
  const double above = run.summary.number(joint + "ceramic");
  const double below = run.summary.number(joint + "substrate");
  CHECK(2000 * (1400 - top) == Approx(flux).epsilon(1e-5));
  CHECK((4 - 0.003 * ((top + above) / 2 - 500)) * (top - above) / 1e-3 ==
        Approx(flux).epsilon(1e-4));
  CHECK((above - below) / 1e-4 == Approx(flux).epsilon(1e-5));
  CHECK(0.02 * (below + 600) / 2 * (below - 600) / 4e-3 == Approx(flux).epsilon(1e-5));
}

TEST_CASE("a heated plate is hottest where the closed form says, between its nodes") {
  const Scratch scratch;
  const Run run(scratch.write("case.toml", in_millimetres + R"(study = "forward"
geometry.plate = { min = [0, 0, 0], max = [10, 10, 10] }
material = { conductivity = { x = 50, y = 2, z = 10 }, axes = { x = [0, 1, 0], y = [0, 0, 1] }, heat_power = 8 }
surface = { top.temperature = 370, bottom.temperature = 300, sides.flux = 0 }
)"),
                scratch / "out");
  // The material's y lies across the plate: T = 300 + 7000 z + 2e6 z (0.01 - z).
  CHECK(run.summary.number("bodies/part/max_temperature") == Approx(391.125).margin(0.01));
  CHECK(run.summary.numbers("bodies/part/hottest_point")[2] == Approx(0.00675).margin(1e-4));
  CHECK(run.summary.number("energy_balance/released") == Approx(8));
  CHECK(run.summary.number("surfaces/bottom/heat_rate") == Approx(5.4));
  CHECK(run.outcome.err.empty());
}

TEST_CASE("the named volumes of a file take their own materials, and shared ones are noted") {
  const Scratch scratch;
  scratch.write("part.geo", two_squares);
  const std::string text = squares_case + "material.conductivity = 50\n";
  CHECK(check_with(scratch, text).says("touch and are all of [material]: glass, steel"));
  const Run run(scratch / "case.toml", scratch / "out", {"material.glass.conductivity=1"});
  CHECK(run.summary.number("bodies/glass/max_temperature") == Approx(402));
  CHECK(run.summary.number("bodies/steel/max_temperature") == Approx(302));
  CHECK_FALSE(run.outcome.says("touch"));
}

TEST_CASE("the cooled block's three solids keep their names through STEP") {
  const Scratch scratch;
  const Run run(example("cooled-block/case.toml"), scratch / "out", {"mesh.refinement=0.6"});
  CHECK(run.summary.number("surfaces/bore/heat_rate") == Approx(1200).epsilon(1e-6));
  CHECK(1e9 * run.summary.number("bodies/pipe/volume") ==
        Approx(5 * pi * (square(7.5) - 36)).epsilon(1e-3));
  const std::string joint = "interfaces/armour-interlayer/";
  const double jump = run.summary.number(joint + "mean_temperature/armour") -
                      run.summary.number(joint + "mean_temperature/interlayer");
  CHECK(jump * run.summary.number(joint + "area") / 2e-6 == Approx(1200).epsilon(1e-4));
}

TEST_CASE("faults of layers, materials and engines are refused with their mend") {
  const Scratch scratch;
  const auto [setting, message] = GENERATE(table<std::string, std::string>(
      {{R"(geometry.layer=[{name="ceramic", thickness=6}])",
        "6 mm thick in all, and the plate only 5"},
       {"material.ceramik.conductivity=1", "did you mean ceramic?"},
       {"material={ceramic={conductivity=2}}", "\"substrate\" has no material"},
       {R"(contact=[{between=["ceramic", "glue"], resistance=1e-4}])", "no body \"glue\""},
       {"material.ceramic.axes={x=[1, 1]}", "only a conductivity = { x, y, z } has axes"},
       {"material.conductivty_uncertainty=1", "conductivty_uncertainty"},
       {"mesh.engine=boundary-elements", "cannot model a part with layers"}}));
  const Outcome outcome = check_with(scratch, coated_wall, {setting});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains(message));
}

TEST_CASE("sinks on a coated part are refused, and the wall method is named") {
  const Scratch scratch;
  const Outcome outcome = run_wallflux({"check", example("coated-hole/case.toml"), "--set",
                                        "inverse.method=sinks", "--out", scratch / "out"});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Catch::Contains("layers") && Catch::Contains("method = \"wall\""));
}

TEST_CASE("a wrong conductivity of one layer, a contact and a source are found from the readings") {
  const Scratch scratch;
  write_slot_probes(scratch);
  const std::string part = slotted_plate + R"(
geometry.layer = [{ name = "foil", thickness = 3 }]
surface.top = { h = 400, fluid_temperature = 450 }
surface.bottom = { h = 100, fluid_temperature = 300 }
)";
  const Run made(scratch.write("simulate.toml", part + R"(study = "forward"
material = { conductivity = [[300, 15], [500, 18]], foil = { conductivity = 2.2, heat_source = 2.1e6 } }
contact = [{ between = ["foil", "substrate"], resistance = 6e-4 }]
surface.slot = { h = 600, fluid_temperature = 300 }
simulate = { surfaces = ["top", "bottom"], spacing = 0.1, temperature_noise = 0.02, seed = 4 }
)"),
                 scratch / "made");
  const Run run(scratch.write("case.toml", part + R"(study = "steady"
material.conductivity = [[300, 15], [500, 18]]
material.foil = { conductivity = 2, conductivity_uncertainty = "10%", heat_source = 2e6, heat_source_uncertainty = "5%" }
contact = [{ between = ["foil", "substrate"], resistance = 5e-4, resistance_uncertainty = "20%" }]
surface.slot = { unknown = "uniform", fluid_temperature = 300 }
)"),
                scratch / "out",
                {"surface.top.measured=made/top-readings.csv",
                 "surface.bottom.measured=made/bottom-readings.csv"});
  CHECK(run.holds("surfaces/slot/mean_h", 600));
  CHECK(run.summary.number("surfaces/slot/mean_h") == Approx(600).epsilon(0.01));
  CHECK(run.summary.number("corrections/foil/conductivity_factor") == Approx(1.1).margin(0.02));
  CHECK(run.summary.number("corrections/foil/heat_source_factor") == Approx(1.05).margin(0.015));
  CHECK(run.summary.number("corrections/foil-substrate/resistance_factor") ==
        Approx(1.2).margin(0.05));
}

TEST_CASE("the coated hole's band holds the h that was set") {
  const Scratch scratch;
  const Run run(example("coated-hole/case.toml"), scratch / "out");
  const std::vector<double> truth = Csv(example("coated-hole/truth.csv"))["h"];
  CHECK(relative_error(run.probes("h"), truth) < 0.04);
  CHECK(run.held("h", truth) > 0.85);
}

TEST_CASE("the two engines agree within their stated errors") {
  const Scratch scratch;
  const auto run_on = [&](const std::string& engine) {
    return Run(example("round-hole/case.toml"), scratch / engine,
               {"inverse.method=wall", "mesh.engine=" + engine});
  };
  const Run boundary = run_on("boundary-elements");
  const Run finite = run_on("finite-elements");
  CHECK(finite.summary.text("engine") == "finite-elements");
  for (const char* key : {"surfaces/hole/mean_h", "surfaces/hole/heat_rate"}) {
    CHECK(finite.holds(key, boundary.summary.number(key)));
    CHECK(boundary.holds(key, finite.summary.number(key)));
  }
  CHECK(finite.held("h", boundary.probes("h")) > 0.95);
  CHECK(relative_error(finite.probes("h"), Csv(example("round-hole/truth.csv"))["h"]) < 0.022);
}

TEST_CASE("readings that stop short of a coated hole's rim leave its heat rate in its band") {
  const Scratch scratch;
  const Run truth(example("coated-hole/simulate.toml"), scratch / "made", {"mesh.refinement=0.9"});
  // The exit is 3 mm by 1.5 mm.
  const Csv all(truth.folder / "top-readings.csv");
  const std::array columns{all["x"], all["y"], all["T"], all["q"]};
  std::string read = "x [m],y [m],z [m],T [K],q [W/m2]\n";
  for (std::size_t i = 0; i < columns[0].size(); ++i) {
    if (std::hypot(columns[0][i] / 1.5e-3, columns[1][i] / 0.75e-3) > 1.35) {
      read += fmt::format("{},{},0,{},{}\n", columns[0][i], columns[1][i], columns[2][i],
                          columns[3][i]);
    }
  }
  const Run run(
      example("coated-hole/case.toml"), scratch / "out",
      {"surface.top.measured=" + scratch.write("top.csv", read).string(),
       "material.conductivity_uncertainty=0", "material.ceramic.conductivity_uncertainty=0"});
  const double heat_rate = truth.summary.number("surfaces/hole/heat_rate");
  CHECK(run.holds("surfaces/hole/heat_rate", heat_rate));
  CHECK(run.summary.number("surfaces/hole/heat_rate") == Approx(heat_rate).epsilon(0.004));
  CHECK(run.held("h", truth.probes("h")) > 0.9);
}
