#include <catch2/catch.hpp>

#include "tests/cli/locate/disc.hpp"

using namespace wallflux::test;
using Catch::Contains;

namespace {

const std::vector<Bore> three{{{12, 5}, 2500}, {{-9, 10}, 1200}, {{-2, -13.5}, 4000}};
const std::vector<std::string> names{"a", "b", "c"};

/// The three channels, each drawn more than half a diameter from its place.
std::string three_drawn(const std::string& keys = "search = 5") {
  return disc_case + rim_readings + drawn_channel("a", {10, 2}, keys) +
         drawn_channel("b", {-6, 8}, keys) + drawn_channel("c", {1, -11}, keys);
}

const std::string detecting = disc_case + rim_readings + cooled_wall("bore") + R"(
[geometry.detect]
name = "bore"
region = { min = [-20, -20], max = [20, 20] }
diameter = 5
)";

Run run_on(const Scratch& scratch, const std::vector<Bore>& bores, const std::string& text,
           const std::vector<std::string>& settings = {}) {
  write_disc(scratch, Disc(bores));
  return {scratch.write("case.toml", text), scratch / "out", settings};
}

}  // namespace

TEST_CASE("locating: channels are found with their h and their least wall") {
  const Scratch scratch;
  const std::string setting = GENERATE("inverse.optimizer=ga", "inverse.optimizer=ga-binary",
                                       "inverse.optimizer=direct", "inverse.method=wall");
  const Run run = run_on(scratch, three, three_drawn(), {setting});
  CAPTURE(setting, run.outcome.out, run.outcome.err);
  for (std::size_t c = 0; c < three.size(); ++c) {
    const std::string wall = "surfaces/" + names[c];
    CHECK(std::abs(place_of(run, names[c] + "/centreline") - three[c].centre) < 0.05);
    CHECK(region_score(run, names[c], three[c].centre) < 1.3);
    CHECK(run.summary.number(wall + "/mean_h") == Approx(three[c].h).epsilon(0.02));
    CHECK(1000 * run.summary.number(wall + "/least_wall") ==
          Approx(Disc::radius - std::abs(three[c].centre) - 2.5).margin(0.05));
    CHECK(run.summary.text(wall + "/least_wall_surface") == "rim");
    CHECK(run.summary.text(wall + "/located") == "true");
    CHECK(run.summary.text(wall + "/blocked") == "false");
  }
  CHECK((run.summary.number("search/evaluations") == 0) == (setting == "inverse.optimizer=direct"));
  CHECK(run.outcome.err.empty());
}

TEST_CASE("locating: the band of h includes the doubt about the place") {
  const Scratch scratch;
  const auto half_width = [&](const std::string& keys) {
    const Run run = run_on(scratch, three,
                           disc_case + rim_readings + drawn_channel("a", three[0].centre, keys) +
                               drawn_channel("b", three[1].centre, keys) +
                               drawn_channel("c", three[2].centre, keys));
    CHECK(run.summary.number("surfaces/a/mean_h") == Approx(three[0].h).epsilon(0.02));
    return run.summary.number("surfaces/a/mean_h_high") - run.summary.number("surfaces/a/mean_h");
  };
  CHECK(half_width("search = 3") > 2 * half_width(""));
}

TEST_CASE("locating: the drawing and the finding are shown, and probes follow the wall") {
  const Scratch scratch;
  scratch.write("points.csv", "x,y\n12.5,2\n0,0\n");
  const Run run = run_on(scratch, three, three_drawn() + "[output]\nprobes = \"points.csv\"\n");
  const Disc disc(three);
  CHECK(run.probes("T")[0] == Approx(disc.temperature(three[0].centre + 2.5)).margin(0.5));
  CHECK(run.probes("T")[1] == Approx(disc.temperature(0)).margin(0.2));
  const Csv table(run.folder / "channels.csv");
  CHECK(table["x_drawn"][1] == Approx(-0.006));
  CHECK(table["x"][1] == Approx(-0.009).margin(5e-5));
  CHECK_THAT(read_file(run.folder / "result.vtm"),
             Contains("channels-drawn.vtu") && Contains("channels-found.vtu"));
  CHECK_THAT(read_file(run.folder / "report.html"), Contains("As drawn") && Contains("As found"));
}

TEST_CASE("locating: the search gives the same answer at any thread count") {
  const Scratch scratch;
  write_disc(scratch, Disc(three));
  const auto file = scratch.write("case.toml", three_drawn());
  std::vector<std::vector<double>> answers;
  for (const char* threads : {"1", "3"}) {
    REQUIRE(run_wallflux({"run", file, "--out", scratch / "out", "--threads", threads}).status ==
            0);
    answers.push_back(Csv(scratch / "out/channels.csv")["x"]);
  }
  CHECK(relative_error(answers[0], answers[1]) < 1e-7);
}

TEST_CASE("locating: the genetic algorithm finds what a local search from the drawing misses") {
  const Scratch scratch;
  const std::vector<Bore> bores{{{13, 3}, 3000}, {{12, -6}, 500}};
  const std::string text = disc_case + rim_readings + drawn_channel("a", {8, 0}, "search = 28") +
                           drawn_channel("b", {-13, 4}, "search = 28");
  const auto miss = [&](const Run& run) {
    return std::min(std::abs(place_of(run, "a/centreline") - bores[1].centre),
                    std::abs(place_of(run, "b/centreline") - bores[1].centre));
  };
  CHECK(miss(run_on(scratch, bores, text)) < 0.25);
  const Run local = run_on(scratch, bores, text, {"inverse.optimizer=direct"});
  CAPTURE(local.outcome.out);
  CHECK_FALSE(local.outcome.err.empty());
}

TEST_CASE("locating: the diameter is found near a face, and said to be open deep inside") {
  const Scratch scratch;
  const auto run_at = [&](Place centre) {
    return run_on(scratch, {{centre, 1500, 6}},
                  disc_case + rim_readings +
                      drawn_channel("a", 0.9 * centre, "search = 3\ndiameter_search = 2"));
  };
  const Run near = run_at({14, 4});
  CAPTURE(near.outcome.out, near.outcome.err);
  CHECK(near.summary.number("surfaces/a/diameter") == Approx(0.006).epsilon(0.03));
  CHECK(near.holds("surfaces/a/diameter", 0.006));
  CHECK(near.summary.text("surfaces/a/diameter_decided") == "true");
  const Run deep = run_at({1, 0.5});
  CHECK(deep.summary.text("surfaces/a/diameter_decided") == "false");
  CHECK(deep.outcome.says("do not decide the diameter"));
}

TEST_CASE("locating: mirror places that fit equally are both given") {
  const Scratch scratch;
  const Bore bore{{4, 8}};
  const Disc disc({bore});
  std::string sensors = "x,y,T\n";
  for (double x = -18; x < 19; x += 3) {  // A line of sensors cannot tell its two sides apart.
    sensors += fmt::format("{},0,{}\n", x, disc.temperature(x));
  }
  scratch.write("sensors.csv", sensors);
  const Run run = run_on(scratch, {bore},
                         disc_case + drawn_channel("a", {1.5, 4}, "search = 14") +
                             "[sensors]\nfile = \"sensors.csv\"\ntemperature_noise = 0.02\n");
  CAPTURE(run.outcome.out, run.outcome.err);
  CHECK(run.outcome.says("several places fit \"a\""));
  CHECK(run.summary.text("surfaces/a/located") == "false");
  const Place best = place_of(run, "a/centreline");
  CHECK(std::abs(Place(best.real(), std::abs(best.imag())) - bore.centre) < 0.25);
  CHECK(std::abs(place_of(run, "a/other_centrelines/1") - std::conj(best)) < 0.5);
}

TEST_CASE("locating: a channel beyond its search is not passed off as found") {
  const Scratch scratch;
  const Run run = run_on(scratch, {three[0]},
                         disc_case + rim_readings + drawn_channel("a", {10, 2}, "search = 1.5"));
  CHECK(run.outcome.says("beyond its search"));
}

TEST_CASE("locating: a blocked channel is reported, whether it is a void or solid") {
  const Scratch scratch;
  std::vector<Bore> bores = three;
  bores[1].h = 0;
  const std::string keys = GENERATE("search = 5", "");
  const std::string text = disc_case + rim_readings + drawn_channel("a", bores[0].centre, keys) +
                           drawn_channel("b", keys.empty() ? bores[1].centre : Place(-6, 8), keys) +
                           drawn_channel("c", bores[2].centre, keys);
  const Run hollow = run_on(scratch, bores, text);
  CAPTURE(keys, hollow.outcome.out, hollow.outcome.err);
  CHECK(hollow.summary.text("surfaces/a/blocked") == "false");
  CHECK(hollow.summary.text("surfaces/b/blocked") == "true");
  CHECK(hollow.outcome.says("it is blocked"));
  if (!keys.empty()) {
    CHECK(std::abs(place_of(hollow, "b/centreline") - bores[1].centre) < 0.5);
    const Run solid = run_on(scratch, {bores[0], bores[2]}, text);
    CAPTURE(solid.outcome.out, solid.outcome.err);
    CHECK(solid.summary.text("surfaces/b/blocked") == "true");
    CHECK_FALSE(solid.summary.has("surfaces/b/centreline"));
    CHECK(std::abs(place_of(solid, "a/centreline") - bores[0].centre) < 0.05);
  }
}

TEST_CASE("locating: detection counts the channels and places them") {
  const Scratch scratch;
  const long count = GENERATE(0, 1, 2, 3);
  const std::vector<Bore> bores(three.begin(), three.begin() + count);
  const Run run = run_on(scratch, bores, detecting);
  CAPTURE(count, run.outcome.out, run.outcome.err);
  REQUIRE(run.summary.number("search/channels") == count);
  for (const Bore& bore : bores) {  // They are numbered along x.
    const long before = std::ranges::count_if(
        bores, [&](const Bore& other) { return other.centre.real() < bore.centre.real(); });
    const std::string name = fmt::format("bore{}", before + 1);
    CHECK(std::abs(place_of(run, name + "/centreline") - bore.centre) < 0.05);
    CHECK(run.summary.number("surfaces/" + name + "/mean_h") == Approx(bore.h).epsilon(0.02));
  }
  CHECK(run.outcome.err.empty());
}

TEST_CASE(
    "locating: detection invents no channel for a wrong input, and says when it is cut short") {
  const Scratch scratch;
  CHECK(run_on(scratch, {}, detecting, {"surface.rim.fluid_temperature=500.8"})
            .summary.number("search/channels") == 0);
  CHECK(run_on(scratch, three, detecting, {"material.conductivity=15.6", "surface.rim.h=380"})
            .summary.number("search/channels") == 3);
  CHECK(run_on(scratch, three, detecting, {"geometry.detect.most=2"})
            .outcome.says("geometry.detect.most"));
}
