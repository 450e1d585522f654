#include <catch2/catch.hpp>

#include "tests/cli/steady/cases.hpp"

using namespace wallflux::test;

namespace {

using Settings = std::vector<std::string>;

/// Simulates the one-slot example with `changes`, and solves its readings by the wall method.
Run solve_simulated(const Scratch& scratch, const Settings& changes) {
  const Run made(example("one-slot/simulate.toml"), scratch / "made", changes);
  return {
      example("one-slot/case.toml"),
      scratch / "out",
      {"inverse.method=wall", "surface.top.measured=" + (made.folder / "top-readings.csv").string(),
       "surface.bottom.measured=" + (made.folder / "bottom-readings.csv").string()}};
}

}  // namespace

TEST_CASE("slips that would give a plausible wrong number are named") {
  const auto [settings, warning] = GENERATE(table<Settings, std::string>({
      {{"inverse.method=wall", "material.conductivity=15.2"}, "with the conductivity times 1.02"},
      {{"inverse.method=sinks", "material.conductivity=15"}, "with the conductivity times 1.0"},
      {{"inverse.method=wall", "surface.slot.fluid_temperature=22"}, "if it is in Celsius"},
      {{"inverse.method=wall", "material.conductivity_uncertainty=0.05"}, "not a fraction"},
      {{"material.conductivity_uncertainty=1"}, "takes every input as exact"},
      {{"inverse.method=sinks", "inverse.sinks.ring=4"}, "no rings"},
  }));
  const Scratch scratch;
  const Run run(example("one-slot/case.toml"), scratch / "out", settings);
  CAPTURE(settings, run.outcome.err);
  CHECK(run.outcome.says(warning));
}

TEST_CASE("a peak in a table of a known condition is kept") {
  const Scratch scratch;
  std::string table = "x,y,h\n";
  for (int x = -80; x <= 120; x += 5) {
    table += fmt::format("{},0,{}\n", x == 0 ? 3 : x, x == 30 ? 750 : 150);
  }
  const Run run(example("one-slot/simulate.toml"), scratch / "out",
                {"surface.top.h=" + scratch.write("h.csv", table).string(),
                 "output.probes=" + scratch.write("points.csv", "x,y\n30,0\n").string()});
  CHECK(run.probes("h")[0] == Approx(750).epsilon(0.05));
}

TEST_CASE("a cluster of dead pixels is left out, even at a rim") {
  const Scratch scratch;
  const Csv top(example("one-slot/top.csv"));
  const std::vector<double> x = top["x"];
  std::string table = "x,y,T,q\n";
  for (std::size_t i = 0; i < x.size(); ++i) {
    const bool dead = (x[i] > 2.5 && x[i] < 3) || (x[i] > -11 && x[i] < -10);
    table += fmt::format("{},0,{},{}\n", x[i], dead ? "273" : top.text("T")[i],
                         dead ? "0" : top.text("q")[i]);
  }
  const Run run(
      example("one-slot/case.toml"), scratch / "out",
      {"inverse.method=wall", "surface.top.measured=" + scratch.write("top.csv", table).string()});
  CHECK(run.summary.number("fit/top/temperature_outliers") == 6);
  CHECK(run.summary.number("surfaces/slot/mean_h") == Approx(343.8).epsilon(0.01));
}

TEST_CASE("readings far sparser than the mesh give wider bands and no false alarm") {
  const Scratch scratch;
  const Run run = solve_simulated(scratch, {"simulate.spacing=7"});
  CHECK(run.summary.number("surfaces/slot/mean_h") == Approx(343.8).epsilon(0.1));
  CHECK(run.holds("surfaces/slot/mean_h", 343.8));
  CHECK(run.outcome.err.empty());
}

TEST_CASE("a passage that is wholly blocked gives an h near zero, whatever the noise") {
  const Scratch scratch;
  const Run run = solve_simulated(
      scratch, {"surface.slot.h=0", fmt::format("simulate.seed={}", GENERATE(1, 4))});
  CHECK(run.summary.number("surfaces/slot/mean_h") < 1);
  CHECK(run.outcome.err.empty());
}
