#include <catch2/catch.hpp>
#include <cmath>

#include "core/version.hpp"
#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

using namespace wallflux::test;
using Catch::Contains;
using Words = std::vector<std::string>;

namespace {

/// Table 9.2 of Silieti (2004).
constexpr const char* table_9_2 = R"(M,Re,h [W/m2K]
1.21,107508,787
1.24,99497,744.7
1.34,81367,658.22
1.61,66435,575
1.74,63618,558.94
2.08,60062,538.83
2.56,56451,510.67
3.52,54356,506.25
4.88,53051,491.2
)";

Outcome correlate(const Scratch& scratch, const Words& model,
                  const std::string& table = table_9_2) {
  Words words{"correlate",    scratch.write("table.csv", table), "--response", "h", "--out",
              scratch / "fit"};
  words.insert(words.end(), model.begin(), model.end());
  return run_wallflux(words);
}

}  // namespace

TEST_CASE("help and version succeed, and a wrong command line is bad input") {
  CHECK(run_wallflux({"--version"}).out == std::string("wallflux ") + wallflux::version() + "\n");
  const Outcome help = run_wallflux({"--help"});
  CHECK(help.status == 0);
  CHECK_THAT(help.out,
             Contains("run") && Contains("check") && Contains("init") && Contains("correlate"));
  const auto [words, message] = GENERATE(table<Words, std::string>({
      {Words(), "name a command"},
      {{"rnu", "case.toml"}, "rnu"},
      {{"run"}, "CASE"},
      {{"run", "absent.toml"}, "absent.toml"},
      {{"run", "case.toml", "--threads", "0"}, "--threads"},
      {{"run", "case.toml", "--point", "1", "--collect"}, "--collect"},
  }));
  const Outcome outcome = run_wallflux(words);
  CHECK(outcome.status == 2);
  CHECK(outcome.out.empty());
  CHECK_THAT(outcome.err, Contains(message));
}

TEST_CASE("a power law in Re fits table 9.2 better than the dissertation's own form") {
  const Scratch scratch;
  const Outcome outcome = correlate(scratch, {"--power-law", "Re"});
  REQUIRE(outcome.status == 0);
  CHECK(outcome.err.empty());
  const Json summary(scratch / "fit/summary.json");
  CHECK(summary.number("coefficients/Re") == Approx(0.658).margin(5e-4));
  CHECK(summary.number("rms_percent") == Approx(0.53).margin(5e-3));
  CHECK(summary.numbers("range/Re") == std::vector{53051.0, 107508.0});
  const double first =
      summary.number("coefficients/C") * std::pow(107508, summary.number("coefficients/Re"));
  CHECK(Csv(scratch / "fit/fit.csv")["fit"][0] == Approx(first));

  REQUIRE(
      correlate(scratch, {"--form", "9.8", "--constant", "Pr=0.72", "TR=0.54", "--fix", "a=0.244",
                          "m=0.65", "n=0.44", "p=1.04", "b=0.315", "q=0.04", "r=0.2"})
          .status == 0);
  CHECK(Json(scratch / "fit/summary.json").number("rms_percent") == Approx(2.2).margin(0.05));
}

TEST_CASE("correlate says what the data cannot tell") {
  const Scratch scratch;
  CHECK_THAT(correlate(scratch, {"--form", "blowing", "--constant", "Pr=0.72", "TR=0.54"}).err,
             Contains("cannot tell") && Contains("Pr and TR never vary"));
  CHECK(std::isnan(Json(scratch / "fit/summary.json").number("intervals/n/0")));
  CHECK_THAT(correlate(scratch, {"--power-law", "Re", "Pr", "--constant", "Pr=0.72"}).err,
             Contains("Pr never varies"));
  CHECK(Json(scratch / "fit/summary.json").number("coefficients/Re") == Approx(0.658).margin(5e-4));
  CHECK_THAT(correlate(scratch, {"--power-law", "Re", "--where", "M=:1.3"}).err,
             Contains("a coefficient for every row"));

  std::string profile = "s [mm],h\n";
  for (int i = 0; i < 40; ++i) {
    profile += std::to_string(i) + "," +
               (i == 7 ? "" : std::to_string(500 + 300 * std::exp(-i / 5.0))) + "\n";
  }
  CHECK_THAT(correlate(scratch, {"--power-law", "s"}, profile).err,
             Contains("too narrow") && Contains("h is missing") && Contains("s is not positive"));
  CHECK(correlate(scratch, {"--formula", "a + b * exp(-s / L)"}, profile).status == 0);
  CHECK(Json(scratch / "fit/summary.json").number("coefficients/L") == Approx(0.005));
}

TEST_CASE("correlate refuses what it cannot fit, and names the mend") {
  const auto [model, message] = GENERATE(table<Words, std::string>({
      {Words(), "give one model"},
      {{"--power-law", "Rey"}, "Choose from M, Re, h"},
      {{"--power-law", "Re", "Re"}, "twice"},
      {{"--form", "9.8"}, "--constant Pr=VALUE"},
      {{"--form", "9.9"}, "entrance (9.6)"},
      {{"--formula", "C * re^n"}, "letter case"},
      {{"--formula", "C Re"}, "formula \"C Re\""},
      {{"--formula", "sqrt(-Re) * a"}, "--start"},
      {{"--power-law", "Re", "--fix", "n=1"}, "Choose from C, Re"},
      {{"--power-law", "Re", "--constant", "Re=1"}, "not a column"},
      {{"--power-law", "Re", "--where", "M>2"}, "LOW:HIGH"},
      {{"--power-law", "Re", "--where", "M=9:"}, "0 of its 9 rows"},
  }));
  const Scratch scratch;
  const Outcome outcome = correlate(scratch, model);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
  CHECK_FALSE(std::filesystem::exists(scratch / "fit"));
}
