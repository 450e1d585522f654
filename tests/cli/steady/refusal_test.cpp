#include <catch2/catch.hpp>

#include "tests/cli/steady/cases.hpp"

using namespace wallflux::test;

namespace {

using Settings = std::vector<std::string>;

Outcome attempt(const std::string& file, const Settings& settings, const Scratch& scratch) {
  Settings words{"run", example(file), "--out", scratch / "out"};
  for (const std::string& setting : settings) {
    words.insert(words.end(), {"--set", setting});
  }
  return run_wallflux(words);
}

/// The one-slot example's top face, rewritten row by row.
template <typename Rewrite>
std::string rewritten_top(const Scratch& scratch, const std::string& header, Rewrite rewrite) {
  const Csv top(example("one-slot/top.csv"));
  const std::vector<double> x = top["x"];
  const std::vector<double> temperature = top["T"];
  const std::vector<double> flux = top["q"];
  std::string table = header + "\n";
  for (std::size_t i = 0; i < x.size(); ++i) {
    table += rewrite(x[i], temperature[i], flux[i]);
  }
  return "surface.top.measured=" + scratch.write("top.csv", table).string();
}

}  // namespace

TEST_CASE("a bad steady case is refused with its cause, and writes nothing") {
  const std::string slot = "one-slot/case.toml";
  const std::string forward = "round-hole-forward/case.toml";
  const auto [file, settings, cause] = GENERATE_COPY(table<std::string, Settings, std::string>({
      {slot, {"surface.top.flux_nosie=3"}, "flux_noise"},
      {slot, {"surface.top.measured=absent.csv"}, "absent.csv"},
      {slot, {"surface.top.measured=points.csv"}, "temperature"},
      {slot, {"surface.sides={}"}, "has no condition"},
      {slot, {"surface.side.flux=0"}, "did you mean sides?"},
      {slot, {"surface.sides.h=10"}, "needs a fluid_temperature"},
      {slot, {"surface.top.flux=0"}, "`measured` holds this surface's flux"},
      {slot, {"surface.slot.h=100"}, "the thing sought"},
      {slot, {"surface.slot.unknown=uniform"}, "cannot hold a wall uniform"},
      {slot, {"surface.top.measured=bottom.csv", "surface.bottom.measured=top.csv"}, "swapped"},
      {slot, {"surface.top.flux_sign=-1"}, "surface.top: the measured flux has the wrong sign"},
      {slot, {"surface.top.flux_sign=-1", "surface.bottom.flux_sign=-1"}, "wrong sign"},
      {slot, {"surface.slot.fluid_temperature=568", "inverse.method=wall"}, "Celsius"},
      {slot, {"length_unit=m"}, "times 1000"},
      {slot, {"geometry.hole.slot.exit=[1,0]"}, "lie outside the part"},
      {slot, {"inverse.method=sinks", "inverse.sinks.positions=[[20,-5]]"}, "not inside a hole"},
      {slot, {"inverse.method=sinks", "inverse.sinks.bounds=[3,1]"}, "[least, greatest]"},
      {"round-hole/case.toml", {"inverse.method=anchors"}, "2D only"},
      {forward, {"geometry.hole.hole.exit=[0,44,0]"}, "plate"},
      {forward, {"mesh.refinement=100"}, "GB are free"},
      {forward, {"surface.hole.h={formula=\"100 * x\"}"}, "not negative"},
      {forward, {"surface.hole.unknown=smooth"}, "belongs to study = \"steady\""},
      {forward,
       {"surface.top={flux=-5}", "surface.bottom={flux=0}", "surface.hole={flux=5}"},
       "leave the temperature"},
      {"one-slot/simulate.toml", {"simulate.spacing=1e-9"}, "readings; choose it"},
  }));
  const Scratch scratch;
  const Outcome outcome = attempt(file, settings, scratch);
  CAPTURE(settings, outcome.err);
  CHECK(outcome.status == 2);
  CHECK(outcome.says(cause));
  CHECK_FALSE(std::filesystem::exists(scratch / "out/summary.json"));
}

TEST_CASE("readings that cover little of their surface are named") {
  const Scratch scratch;
  const auto up_to = [&](double end) {
    return attempt("one-slot/case.toml",
                   {rewritten_top(scratch, "x,y,T,q",
                                  [&](double x, double t, double q) {
                                    return x < end ? fmt::format("{},0,{},{}\n", x, t, q) : "";
                                  })},
                   scratch);
  };
  const Outcome little = up_to(-50);
  CHECK(little.status == 2);
  CHECK(little.says("covers only"));
  const Outcome most = up_to(70);
  CHECK(most.status == 0);
  CHECK(most.says("the rest is extrapolated"));
}

TEST_CASE("stray points are left out aloud, and understated noise is told") {
  const Scratch scratch;
  const Outcome outcome =
      attempt("one-slot/case.toml",
              {rewritten_top(scratch, "x,y,T,q",
                             [](double x, double t, double q) {
                               return fmt::format("{},{},{},{}\n", x, x > 119 ? 3 : 0, t, q);
                             }),
               "surface.top.temperature_noise=0.05"},
              scratch);
  CHECK(outcome.status == 0);
  CHECK(outcome.says("4 of the 780 points"));
  CHECK(outcome.says("the readings scatter by 0.1"));
}
