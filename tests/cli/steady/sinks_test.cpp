#include <algorithm>
#include <catch2/catch.hpp>

#include "tests/cli/steady/cases.hpp"

using namespace wallflux::test;

TEST_CASE("the main job recovers the round hole's wall from another solver's readings") {
  const Scratch scratch;
  const Csv truth(example("round-hole/truth.csv"));
  const Run run(example("round-hole/case.toml"), scratch / "out");
  CHECK(relative_error(run.probes("q"), truth["q"]) < 0.05);
  CHECK(relative_error(run.probes("h"), truth["h"]) < 0.05);
  CHECK(run.held("h", truth["h"]) > 0.85);
  CHECK(run.summary.number("surfaces/hole/heat_rate") == Approx(123.41).epsilon(0.01));
  CHECK(run.summary.number("optimizer/gap") < 1e-3);
  CHECK(run.summary.number("energy_balance/sinks") + run.summary.number("energy_balance/caps") ==
        Approx(123.41).epsilon(0.01));
  CHECK(run.summary.number("fit/residual_to_noise") == Approx(1).margin(0.15));
  CHECK(run.outcome.err.empty());
  for (const char* file :
       {"surface.vtu", "walls.vtu", "sinks.vtu", "hole-profile.csv", "report.html"}) {
    CHECK(std::filesystem::exists(run.folder / file));
  }
}

TEST_CASE("sinks follow a square section") {
  const Scratch scratch;
  const Run run(example("square-hole/case.toml"), scratch / "out");
  CHECK(relative_error(run.probes("h"), Csv(example("square-hole/truth.csv"))["h"]) < 0.1);
  CHECK(run.summary.number("surfaces/hole/heat_rate") == Approx(326.07).epsilon(0.01));
}

TEST_CASE("the dissertation's formulation runs on its own grids and finds the heat rate") {
  const Scratch scratch;
  const auto [name, elements, sinks, heat_rate] = GENERATE(table<std::string, int, int, double>(
      {{"square-hole", 654, 3, 326.07}, {"round-hole", 1254, 20, 123.41}}));
  const Run run(example(name + "/dissertation.toml"), scratch / "out");
  CHECK(run.summary.number("unknowns") == elements);
  CHECK(run.summary.number("sinks") == sinks);
  CHECK(run.summary.number("energy_balance/caps") == 0);
  CHECK(run.summary.number("energy_balance/sinks") == Approx(heat_rate).epsilon(0.15));
  CHECK_FALSE(run.summary.has("surfaces/hole/heat_rate_low"));
}

TEST_CASE("every optimiser and method recovers the two slots") {
  const Scratch scratch;
  const auto [method, limit] =
      GENERATE(table<std::string, double>({{"sinks", 0.1}, {"anchors", 0.12}}));
  const std::string optimiser = GENERATE("ga", "ga-binary", "direct");
  const Run run(example("two-slots/case.toml"), scratch / "out",
                {"inverse.method=" + method, "inverse.optimizer=" + optimiser});
  CHECK(relative_error(run.probes("h"), Csv(example("two-slots/truth.csv"))["h"]) < limit);
  CHECK(run.summary.number("surfaces/slot2/heat_rate") == Approx(289.57).epsilon(0.01));
  CHECK(run.summary.number("optimizer/gap") < 1e-3);
  CHECK(std::ranges::is_sorted(Csv(run.folder / "slot1-right-profile.csv")["s"]));
}

TEST_CASE(
    "the L-curve has a corner where the polynomial cannot fit, and says so where it has none") {
  const Scratch scratch;
  const Run made(example("one-slot/simulate.toml"), scratch / "made",
                 {"simulate.temperature_noise=0.002", "simulate.flux_noise=0.2"});
  const Run sharp(example("one-slot/case.toml"), scratch / "sharp",
                  {"surface.top.measured=" + (made.folder / "top-readings.csv").string(),
                   "surface.bottom.measured=" + (made.folder / "bottom-readings.csv").string(),
                   "surface.top.temperature_noise=0.002", "surface.bottom.temperature_noise=0.002",
                   "surface.top.flux_noise=0.2", "surface.bottom.flux_noise=0.2"});
  CHECK(sharp.summary.text("l_curve/has_corner") == "true");
  CHECK(relative_error(sharp.probes("q"), made.probes("q")) < 0.05);
  CHECK(std::ranges::is_sorted(Csv(sharp.folder / "l-curve.csv")["misfit"]));
  CHECK(Run(example("two-slots/case.toml"), scratch / "flat", {"inverse.method=anchors"})
            .outcome.says("no corner"));
}

TEST_CASE("sinks keep to their bounds and to the positions that the user gives") {
  const Scratch scratch;
  const Run bounded(example("two-slots/case.toml"), scratch / "bounded",
                    {"inverse.sinks.bounds=[0,30]"});
  const std::vector<double> strengths = Csv(bounded.folder / "sinks.csv")["strength"];
  CHECK(std::ranges::min(strengths) >= -1e-9);
  CHECK(std::ranges::max(strengths) <= 30 + 1e-9);
  CHECK(bounded.summary.number("optimizer/gap") < 1e-3);

  const Run placed(example("one-slot/case.toml"), scratch / "placed",
                   {"inverse.method=sinks",
                    "inverse.sinks.positions=[[-2,-2],[-5,-5],[-8,-8],[-11,-11],[-13,-13]]"});
  CHECK(Csv(placed.folder / "sinks.csv")["x"][2] == Approx(-0.005));
  const Run made(example("one-slot/simulate.toml"), scratch / "made");
  CHECK(placed.summary.number("surfaces/slot/heat_rate") ==
        Approx(made.summary.number("surfaces/slot/heat_rate")).epsilon(0.01));
}

TEST_CASE("the dissertation's penalty evens out the flux on a slot's walls") {
  const Scratch scratch;
  const auto spread = [&](const std::string& penalty) {
    const Run run(example("two-slots/case.toml"), scratch / "out",
                  {"inverse.formulation=dissertation", "inverse.sinks.stations=10",
                   "inverse.sinks.penalty=" + penalty});
    const auto [least, greatest] =
        std::ranges::minmax(Csv(run.folder / "slot1-left-profile.csv")["q"]);
    return greatest - least;
  };
  CHECK(spread("100") < 0.5 * spread("0"));
}

TEST_CASE("the genetic algorithm gives the same answer at any thread count") {
  const Scratch scratch;
  std::vector<std::vector<double>> answers;
  for (const char* threads : {"1", "3"}) {
    REQUIRE(run_wallflux({"run", example("two-slots/case.toml"), "--out", scratch / "out",
                          "--threads", threads})
                .status == 0);
    answers.push_back(Csv(scratch / "out/probes.csv")["h"]);
  }
  CHECK(relative_error(answers[0], answers[1]) < 1e-5);
}

TEST_CASE("the ripple in the corners of a slanted square hole is not mistaken for a signal") {
  const Scratch scratch;
  std::vector<std::string> overrides{
      R"(geometry.hole=[{name="hole",shape="square",exit=[0,0,0],width=8,angle=45,compound_angle=30}])",
      "mesh.refinement=0.7"};
  const Run made(example("laid-back-fan/simulate.toml"), scratch / "made", overrides);
  for (const std::string face : {"top", "bottom"}) {
    overrides.push_back(
        fmt::format("surface.{0}.measured={1}/{0}-readings.csv", face, made.folder.string()));
  }
  overrides.emplace_back("inverse.method=sinks");
  const Run run(example("laid-back-fan/case.toml"), scratch / "out", overrides);
  CHECK(relative_error(Csv(run.folder / "hole-lines.csv")["h"],
                       Csv(made.folder / "hole-lines.csv")["h"]) < 0.1);
}

TEST_CASE("a gap in the readings beside a slot widens the bands, which still hold the truth") {
  const Scratch scratch;
  const Csv top(example("one-slot/top.csv"));
  const std::vector<double> x = top["x"];
  std::string table = "x,y,T,q\n";
  for (std::size_t i = 0; i < x.size(); ++i) {
    table += x[i] > 0 && x[i] < 8
                 ? ""
                 : fmt::format("{},0,{},{}\n", x[i], top.text("T")[i], top.text("q")[i]);
  }
  const Run made(example("one-slot/simulate.toml"), scratch / "made");
  const Run whole(example("one-slot/case.toml"), scratch / "whole", {"inverse.method=sinks"});
  const Run run(
      example("one-slot/case.toml"), scratch / "out",
      {"inverse.method=sinks", "surface.top.measured=" + scratch.write("top.csv", table).string()});
  CHECK(run.summary.number("budget/slot/heat_rate/noise") >
        whole.summary.number("budget/slot/heat_rate/noise"));
  CHECK(run.held("h", made.probes("h")) > 0.85);
}
