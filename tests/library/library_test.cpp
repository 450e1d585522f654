#include <catch2/catch.hpp>
#include <future>
#include <wallflux.hpp>

#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

using namespace wallflux;
using Catch::Contains;

namespace {

/// 100 K across 0.01 m of k = 10 and a film of h = 1,000 drive 50,000 W/m2.
std::filesystem::path write_slab(const test::Scratch& scratch) {
  scratch.write("points.csv", "x,y\n0.02,0.01\n0.03,0.01\n");
  return scratch.write("case.toml", R"(
    format = 1
    study = "forward"
    length_unit = "m"
    geometry.plate = { min = [0, 0], max = [0.05, 0.01] }
    material.conductivity = 10
    surface.bottom.temperature = 400
    surface.top = { h = 1000, fluid_temperature = 300 }
    surface.sides.flux = 0
    output.probes = "points.csv"
  )");
}

}  // namespace

TEST_CASE("the library solves a slab and writes what the command writes") {
  const test::Scratch scratch;
  const auto file = write_slab(scratch);
  const Results results = run(file);
  CHECK(results.number("surfaces.top.heat_rate") == Approx(2500));
  CHECK(results.number("unknowns") > 0);
  CHECK(results.numbers("settings.geometry.plate.max") == std::vector{0.05, 0.01});
  CHECK(results.text("settings.study") == "forward");
  CHECK_THAT(results.text("headline"), Contains("top"));
  CHECK_THAT(results.keys(), Catch::VectorContains(std::string("timing.total")));
  CHECK_THAT(results.tables(), Catch::VectorContains(std::string("probes")));
  CHECK_THAT(results.columns("probes"), Catch::VectorContains(std::string("q")));
  CHECK_THAT(results.column("probes", "T"), Catch::Matchers::Approx(std::vector{350.0, 350.0}));
  CHECK(results.warnings().empty());
  CHECK_FALSE(exists(scratch / "results"));

  results.write(scratch / "library");
  test::run_case(file, scratch / "command");
  CHECK(test::read_file(scratch / "library/probes.csv") ==
        test::read_file(scratch / "command/probes.csv"));
  CHECK(test::Json(scratch / "library/summary.json").text("version") == version());
}

TEST_CASE("the library takes overrides, from several threads at once") {
  const test::Scratch scratch;
  const auto file = write_slab(scratch);
  const auto heat_rate = [&](const std::string& setting) {
    return run(file, {setting}).number("surfaces.top.heat_rate");
  };
  auto hotter = std::async(std::launch::async, heat_rate, "surface.bottom.temperature=500");
  CHECK(heat_rate("surface.top.h=250") == Approx(1000));
  CHECK(hotter.get() == Approx(5000));
}

TEST_CASE("the library tells bad input from a wrong question") {
  const test::Scratch scratch;
  const auto file = write_slab(scratch);
  CHECK_THROWS_AS(run(scratch / "absent.toml"), BadInput);
  CHECK_THROWS_AS(run(file, {"material.conductivity=-1"}), BadInput);

  const Results results = run(file);
  CHECK_THROWS_AS(results.write(file), BadInput);
  CHECK_THROWS_WITH(results.number("heat_rate"), Contains("surfaces.top.heat_rate"));
  CHECK_THROWS_AS(results.number("settings.study"), std::out_of_range);
  CHECK_THROWS_AS(results.text("unknowns"), std::out_of_range);
  CHECK_THROWS_WITH(results.columns("probe"), Contains("probes"));
  CHECK_THROWS_AS(results.labels("probes", "T"), std::out_of_range);
}
