#include <catch2/catch.hpp>
#include <cmath>

#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

using namespace wallflux::test;
using Catch::Contains;
using Words = std::vector<std::string>;
namespace fs = std::filesystem;

namespace {

/// A slab between 400 K and a fluid at 300 K.
const std::string slab = R"(format = 1
study = "forward"
geometry.plate = { min = [0, 0], max = [0.04, 0.01] }
material.conductivity = 10
surface.top.temperature = 400
surface.sides.flux = 0
surface.bottom = { h = 100, fluid_temperature = 300 }
output.probes = "probes.csv"

[[point]]
name = "slow"
values = { M = 0.5 }

[[point]]
values = { M = 1 }
surface.bottom.h = 250

[[point]]
name = "fast"
values = { M = 2 }
surface.bottom = { h = 1000.0 }
)";

double slab_heat_rate(double h) { return 0.04 * 100 / (1 / h + 0.01 / 10); }

class Campaign {
 public:
  Campaign() {
    scratch.write("case.toml", slab);
    scratch.write("probes.csv", "x,y\n0.02,0.005\n");
  }

  Outcome run(const Words& options = {}, const std::string& command = "run") const {
    Words words{command, scratch / "case.toml"};
    words.insert(words.end(), options.begin(), options.end());
    return run_wallflux(words);
  }
  void edit(const std::string& from, const std::string& to) const {
    std::string text = read_file(scratch / "case.toml");
    scratch.write("case.toml", text.replace(text.find(from), from.size(), to));
  }
  Csv collected() const { return Csv(scratch / "results/campaign.csv"); }

  Scratch scratch;
};

}  // namespace

TEST_CASE_METHOD(Campaign, "a campaign collects its points in one table, and resumes") {
  REQUIRE(run().status == 0);
  CHECK(collected().text("point") == Words{"slow", "2", "fast"});
  CHECK(collected()["M"] == std::vector{0.5, 1.0, 2.0});
  CHECK(relative_error(collected()["bottom.heat_rate"],
                       {slab_heat_rate(100), slab_heat_rate(250), slab_heat_rate(1000)}) < 1e-4);
  CHECK_THAT(collected().headers(), Catch::VectorContains(std::string("bottom.heat_rate [W/m]")));

  fs::remove(scratch / "results/points/slow/probes.csv");
  edit("h = 250", "h = 500");
  CHECK_THAT(run().out, Contains("fast: already done") && !Contains("slow: already done"));
  CHECK(collected()["bottom.heat_rate"][1] == Approx(slab_heat_rate(500)).epsilon(1e-4));

  scratch.write("probes.csv", "x,y\n0.02,0.006\n");
  CHECK_THAT(run().out, !Contains("already done"));
  CHECK(run({"--set", "surface.bottom.h=40", "--quiet"}).out.empty());
  CHECK(collected()["bottom.heat_rate"][2] == Approx(slab_heat_rate(40)).epsilon(1e-4));
}

TEST_CASE_METHOD(Campaign, "a point that fails does not stop the rest") {
  edit("h = 250", "h = -250");
  for (const char* command : {"check", "run"}) {
    const Outcome outcome = run({}, command);
    CHECK(outcome.status == 2);
    CHECK_THAT(outcome.err,
               Contains("point 2: ") && Contains("case.toml:16: surface.bottom.h = -250"));
  }
  CHECK(collected().text("status") == Words{"done", "failed", "done"});
  CHECK(std::isnan(collected()["bottom.heat_rate"][1]));

  const Outcome fit = run_wallflux({"correlate", scratch / "results/campaign.csv", "--response",
                                    "bottom.heat_rate", "--power-law", "M"});
  CHECK(fit.status == 0);
  CHECK(fit.says("1 of 3 rows left out"));

  CHECK(run({"--set", "material.conductivity=0"}).status == 2);
  CHECK(collected().text("status")[0] == "done");
}

TEST_CASE_METHOD(Campaign, "points run singly and are collected afterwards") {
  CHECK(run({"--point", "fast"}).status == 0);
  CHECK(run({"--point", "1"}).status == 0);
  CHECK_FALSE(fs::exists(scratch / "results/campaign.csv"));
  CHECK(run({"--collect"}).status == 1);
  CHECK(collected().text("status") == Words{"done", "not run", "done"});

  // As on another machine, with the folder copied back.
  CHECK(run({"--point", "2", "--out", scratch / "elsewhere"}).status == 0);
  fs::copy(scratch / "elsewhere", scratch / "results", fs::copy_options::recursive);
  CHECK(run({"--collect"}).status == 0);
  CHECK(collected()["bottom.heat_rate"][1] == Approx(slab_heat_rate(250)).epsilon(1e-4));
  CHECK_THAT(run({"--point", "4"}).err, Contains("from 1 to 3"));
}

TEST_CASE_METHOD(Campaign, "points need plain names of their own") {
  edit("\"fast\"", GENERATE("\"slow\"", "\"../fast\""));
  const Outcome outcome = run();
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("case.toml:19"));
}

TEST_CASE_METHOD(Campaign, "a single case goes beside its file, and never over its inputs") {
  fs::copy(scratch / "case.toml", scratch / "one.toml");
  CHECK(run_wallflux({"run", scratch / "one.toml", "--set", "point=[]", "--threads", "1"}).status ==
        0);
  const Json summary(scratch / "one-results/summary.json");
  CHECK(summary.number("settings/surface/bottom/h") == 100);
  CHECK(Csv(scratch / "one-results/probes.csv")["T"][0] == Approx(400 - 50 / 11.0).epsilon(1e-5));

  const Outcome outcome = run({"--set", "point=[]", "--out", scratch.path()});
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains("probes.csv: a result would overwrite this input"));
}

TEST_CASE("the campaign example recovers the exponent that it was simulated with") {
  const Scratch scratch;
  CHECK(run_wallflux({"init"}).says("campaign"));
  REQUIRE(run_wallflux({"init", "campaign", scratch / "copy"}).status == 0);
  CHECK(run_wallflux({"init", "campaign", scratch / "copy"}).status == 2);
  CHECK(run_wallflux({"init", "../cases"}).status == 2);

  run_case(scratch / "copy/case.toml", scratch / "out");
  REQUIRE(run_wallflux({"correlate", scratch / "out/campaign.csv", "--response", "mean_Nu",
                        "--power-law", "Re", "--out", scratch / "fit"})
              .status == 0);
  const Json fit(scratch / "fit/summary.json");
  CHECK(fit.number("rows") == 9);
  const std::vector<double> interval = fit.numbers("intervals/Re");
  CHECK(interval[0] < 0.7);
  CHECK(interval[1] > 0.7);
  CHECK(interval[1] - interval[0] < 0.03);
}
