#include <catch2/catch.hpp>

#include "tests/cli/locate/disc.hpp"

using namespace wallflux::test;
using Catch::Contains;

namespace {

const Bore bore{{12, 5}, 2500};

/// The disc as a rod 15 mm long with insulated ends, whose field is the same at every level.
std::string rod_case(const Scratch& scratch, bool with_caps) {
  scratch.write(
      "disc.geo",
      std::string("SetFactory(\"OpenCASCADE\");\nCylinder(1) = {0, 0, 0, 0, 0, 15, 20};\n") +
          (with_caps ? "Disk(11) = {10, 2, 0, 2.5};\nDisk(12) = {10, 2, 15, 2.5};\n"
                       "BooleanFragments{ Volume{1}; Delete; }{ Surface{11, 12}; Delete; }\n"
                     : ""));
  scratch.write("rim.csv", Disc({bore}).readings(120, {1, 3, 5, 7, 8, 10, 12, 14}));
  const auto named = [](const std::string& name, const std::string& box) {
    return fmt::format("[[geometry.surface]]\nname = \"{}\"\nbox = {{ {} }}\n", name, box);
  };
  return disc_case + rim_readings + "[surface.inlet]\nflux = 0\n[surface.exit]\nflux = 0\n" +
         (with_caps ? named("caps", "min = [7, -1, -1], max = [13, 5, 16]") : "") +
         named("inlet", "min = [-21, -21, -1], max = [21, 21, 1]") +
         named("exit", "min = [-21, -21, 14], max = [21, 21, 16]") +
         named("rim", "min = [-21, -21, -1], max = [21, 21, 16]");
}

void check_rod(const Run& run, const std::string& name) {
  CAPTURE(run.outcome.out, run.outcome.err);
  for (const int end : {0, 1}) {
    CHECK(std::abs(place_of(run, name + "/centreline", end) - bore.centre) < 0.1);
    CHECK(point_of(run, name + "/centreline", end)[2] == Approx(15 * end).margin(1e-6));
  }
  CHECK(run.summary.number("surfaces/" + name + "/mean_h") == Approx(bore.h).epsilon(0.03));
  CHECK(1000 * run.summary.number("surfaces/" + name + "/least_wall") == Approx(4.5).margin(0.1));
}

/// A plate with one channel, for a study and the rest of the channel's entry and of two tables.
std::string plate_case(const std::string& study, const std::string& channel, const std::string& top,
                       const std::string& wall) {
  return fmt::format(R"(
format = 1
study = "{}"
length_unit = "mm"
material.conductivity = 12
[geometry]
plate = {{ min = [0, 0, -14], max = [20, 24, 0] }}
[[geometry.channel]]
name = "bore"
diameter = 5
{}
[surface.top]
heater_flux = 60000
h = 15
fluid_temperature = 295
{}
[surface.bottom]
flux = 0
[surface.sides]
h = 100
fluid_temperature = 295
[surface.bore]
fluid_temperature = 290
{}
)",
                     study, channel, top, wall);
}

}  // namespace

TEST_CASE("locating: a channel is found in a file, whose drawn caps then join their faces") {
  const Scratch scratch;
  const std::string text = rod_case(scratch, true) + cooled_wall("a") + R"(
[[geometry.channel]]
name = "a"
centreline = [[10, 2, 0], [10, 2, 15]]
diameter = 5
caps = "caps"
search = 5
)";
  check_rod(Run(scratch.write("case.toml", text), scratch / "out", {"mesh.refinement=0.75"}), "a");
}

TEST_CASE("locating: detection in three dimensions") {
  const Scratch scratch;
  const auto file = scratch.write("case.toml", rod_case(scratch, false) + cooled_wall("bore") + R"(
[geometry.detect]
name = "bore"
region = { min = [-18, -18, 0], max = [18, 18, 15] }
along = "z"
diameter = 5
)");
  const Run run(file, scratch / "out", {"mesh.refinement=0.75"});
  REQUIRE(run.summary.number("search/channels") == 1);
  check_rod(run, "bore1");
  const Outcome short_box =
      run_wallflux({"check", file, "--set", "geometry.detect.region.max=[18,18,9]"});
  CHECK(short_box.status == 2);
  CHECK(short_box.says("from face to face"));
}

TEST_CASE("locating: a bent channel is found in a plate") {
  const Scratch scratch;
  const std::vector<std::vector<double>> truth{{8, 0, -6.5}, {11, 12, -5}, {9.5, 24, -7}};
  const Run made(
      scratch.write("forward.toml", plate_case("forward",
                                               "centreline = [[8, 0, -6.5], [11, 12, -5], "
                                               "[9.5, 24, -7]]",
                                               "", "h = 3000")),
      scratch / "made", {R"(simulate={surfaces=["top"],spacing=0.6,temperature_noise=0.1})"});
  const Run run(
      scratch.write(
          "case.toml",
          plate_case("steady", "centreline = [[10, 0, -7], [10, 12, -7], [10, 24, -7]]\nsearch = 3",
                     "measured = \"made/top-readings.csv\"\ntemperature_noise = 0.1",
                     "unknown = \"uniform\"")),
      scratch / "out");
  CAPTURE(run.outcome.out, run.outcome.err);
  for (int i = 0; i < 3; ++i) {
    CHECK_THAT(point_of(run, "bore/centreline", i), Catch::Matchers::Approx(truth[i]).margin(0.1));
  }
  CHECK(run.summary.number("surfaces/bore/mean_h") == Approx(3000).epsilon(0.02));
  CHECK(1000 * run.summary.number("surfaces/bore/least_wall") == Approx(2.5).margin(0.1));
  CHECK(run.summary.text("surfaces/bore/least_wall_surface") == "top");
}

TEST_CASE("locating: an open channel in a plate has the shape factor of a pipe in a square") {
  const Scratch scratch;
  const auto file = scratch.write("case.toml", R"(
format = 1
study = "forward"
length_unit = "mm"
material.conductivity = 10
geometry.plate = { min = [-10, -20], max = [10, 0] }
geometry.channel = [{ name = "bore", centreline = [[0, -10]], diameter = 5 }]
surface = { top.temperature = 400, bottom.temperature = 400, sides.temperature = 400, bore.temperature = 300 }
)");
  // 1.0787 is twice the conformal radius of a unit square.
  const double per_metre = 1000 * 2 * wallflux::pi / std::log(1.0787 * 4);
  CHECK(Run(file, scratch / "out").summary.number("surfaces/bore/heat_rate") ==
        Approx(per_metre).epsilon(2e-4));
  const Run solid(
      file, scratch / "solid",
      {"geometry.plate={min=[-10,0,-20],max=[10,12,0]}", "surface.y_min.flux=0",
       "surface.y_max.flux=0",
       R"(geometry.channel=[{name="bore",centreline=[[0,0,-10],[0,12,-10]],diameter=5}])"});
  CHECK(solid.summary.number("surfaces/bore/heat_rate") == Approx(0.012 * per_metre).epsilon(2e-3));
}

TEST_CASE("locating: a channel is cut into a curved face") {
  const Scratch scratch;
  scratch.write("ball.geo",
                "SetFactory(\"OpenCASCADE\");\nSphere(1) = {0, 0, 0, 20};\n"
                "Physical Surface(\"skin\") = {1};\nPhysical Volume(\"metal\") = {1};\n");
  const auto file = scratch.write("case.toml", R"(
format = 1
study = "forward"
length_unit = "mm"
material.conductivity = 10
geometry.file = "ball.geo"
geometry.channel = [{ name = "bore", centreline = [[0, -20, 0], [0, 20, 0]], diameter = 8 }]
surface = { skin = { h = 100, fluid_temperature = 400 }, bore = { h = 900, fluid_temperature = 300 } }
)");
  const Run run(file, scratch / "out", {"mesh.refinement=0.8"});
  const double length =
      2 * std::sqrt(20 * 20 - 4 * 4);  // Archimedes: each area is 2 pi r times it.
  CHECK(1e6 * run.summary.number("surfaces/skin/area") ==
        Approx(2 * wallflux::pi * 20 * length).epsilon(2e-3));
  CHECK(1e6 * run.summary.number("surfaces/bore/area") ==
        Approx(2 * wallflux::pi * 4 * length).epsilon(2e-3));
  CHECK(run.summary.number("surfaces/bore/heat_rate") ==
        Approx(-run.summary.number("surfaces/skin/heat_rate")).epsilon(2e-3));
}

TEST_CASE("locating: the core-shift example finds its thin wall") {
  const Scratch scratch;
  const Run run(example("core-shift/case.toml"), scratch / "out");
  CHECK(run.summary.number("surfaces/trailing/least_wall") == Approx(0.002).margin(3e-5));
  CHECK(run.summary.number("surfaces/trailing/least_wall_drawn") == Approx(0.005));
  CHECK_THAT(point_of(run, "middle/centreline", 1),
             Catch::Matchers::Approx(std::vector{34.2, 25.0, -5.4}).margin(0.05));
  CHECK(run.summary.number("surfaces/leading/mean_h") == Approx(3500).epsilon(0.01));
  CHECK(run.outcome.err.empty());
}

TEST_CASE("locating: what cannot be sought is refused, with the mend") {
  const Scratch scratch;
  const std::string line = "centreline = [[10, 0, -7], [10, 24, -7]]\n";
  const std::string sought = line + "search = 3\n";
  scratch.write("sensors.csv", "x,y,z,T\n3,3,-1,330\n");
  const auto [channel, setting, message] =
      GENERATE_COPY(table<std::string, std::string, std::string>(
          {{line + "search = -1", "", "search = -1"},
           {line + "search = 3000", "", "in the unit of the centreline"},
           {line + "diameter_search = 4", "", "at most 60%"},
           {line + "caps = \"top\"", "", "own faces close a channel"},
           {"centreline = [[10, 0, -7], [10, 20, -7]]", "", "(10, 20, -7) is on no face"},
           {"centreline = [[10, 0, -7], [10, 24, -2]]", "", "breaks out of the plate"},
           {sought + "[[geometry.channel]]\nname = \"b\"\ndiameter = 5\n"
                     "centreline = [[0, 12, -9], [20, 12, -9]]",
            "", "\"b\" meets \"bore\""},
           {sought, "inverse.sinks.positions=[[10,5,-7]]", "move with it"},
           {sought, "surface.bottom={unknown=\"smooth\"}", "only channels may be unknown"},
           {sought, "mesh.engine=finite-elements", "channels need boundary elements"},
           {sought, "geometry.detect={name=\"b\",diameter=5,along=\"y\"}",
            "give each channel a `search`"}}));
  std::vector<std::string> words{
      "check", scratch.write("case.toml", plate_case("steady", channel, "",
                                                     "unknown = \"uniform\"\n[sensors]\n"
                                                     "file = \"sensors.csv\"\n"
                                                     "temperature_noise = 0.1"))};
  if (!setting.empty()) {
    words.insert(words.end(), {"--set", setting});
  }
  const Outcome outcome = run_wallflux(words);
  CHECK(outcome.status == 2);
  CHECK_THAT(outcome.err, Contains(message));
}
