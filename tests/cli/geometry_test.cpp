#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "core/constants.hpp"
#include "tests/mesh/part_files.hpp"
#include "tests/support/program.hpp"

using namespace wallflux;
using namespace wallflux::test;

namespace {

/// A ring of radii 5 and 10, 8 high. Faces 1 to 3 are its outside and its ends, and 4 is its bore.
const std::string ring = R"(SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 8, 10};
Cylinder(2) = {0, 0, 0, 0, 0, 8, 5};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
)";

std::string box(const std::string& name, double radius, double low, double high) {
  return fmt::format(
      "[[geometry.surface]]\nname = \"{0}\"\nbox = {{ min = [-{1}, -{1}, {2}], max = [{1}, {1}, "
      "{3}] }}\n",
      name, radius, low, high);
}

std::string head(const std::string& study, const std::string& file) {
  return fmt::format(
      "format = 1\nstudy = \"{}\"\nlength_unit = \"mm\"\nmaterial.conductivity = 20\n"
      "[geometry]\nfile = \"{}\"\n",
      study, file);
}

/// Readings of steady radial conduction on the outside of the ring, for a bore at 300 K.
std::string outer_readings(double flux) {
  std::string table = "x,y,z,T,q\n";
  for (int i = 0; i < 1500; ++i) {
    table += fmt::format("{},{},{},{},{}\n", 10 * std::cos(2.39996 * i), 10 * std::sin(2.39996 * i),
                         8 * (i + 0.5) / 1500, 300 + flux * 0.01 / 20 * std::log(2.0), -flux);
  }
  return table;
}

}  // namespace

TEST_CASE("every kind of geometry file gives the heat rate of a thick tube") {
  const Scratch scratch;
  const auto [file, tolerance] = GENERATE(table<std::string, double>(
      {{"ring.geo", 5e-4}, {"ring.step", 5e-4}, {"ring.msh", 1e-3}, {"ring.stl", 3e-3}}));
  CAPTURE(file);
  if (file == "ring.geo") {
    scratch.write(file, ring);
  } else {
    export_script(scratch,
                  ring + (file == "ring.msh" ? "Mesh.MeshSizeMax = 4; Mesh.MeshSizeFromCurvature = "
                                               "12; Mesh.ElementOrder = 2; Mesh 3;"
                                             : ""),
                  file);
  }
  const Outcome listing = run_wallflux(
      {"check", scratch.write("case.toml", head("forward", file)), "--out", scratch / "check"});
  CHECK(listing.status == 2);
  CHECK(listing.says("4 of the 4 faces"));
  CHECK(std::filesystem::exists(scratch / "check/faces.vtu"));

  run_case(scratch.write(
               "case.toml",
               head("forward", file) + box("ends", 11, 0, 0) + box("ends", 11, 8, 8) +
                   box("bore", 6, 0, 8) + box("outer", 11, 0, 8) +
                   "[surface]\nends.flux = 0\nbore.temperature = 300\nouter.temperature = 350\n"),
           scratch / "out");
  CHECK(Json(scratch / "out/summary.json").number("surfaces/bore/heat_rate") ==
        Approx(2 * pi * 20 * 0.008 * 50 / std::log(2.0)).epsilon(tolerance));
}

TEST_CASE("sinks find the heat rate of a channel in a filled body") {
  const Scratch scratch;
  scratch.write("filled.geo", R"(SetFactory("OpenCASCADE");
Cylinder(1) = {0, 0, 0, 0, 0, 8, 10};
Cylinder(2) = {0, 0, 0, 0, 0, 8, 5};
Coherence;
)");
  scratch.write("outer.csv", outer_readings(5e4));
  run_case(scratch.write("case.toml", head("steady", "filled.geo") + box("inlet", 6, 0, 0) +
                                          box("exit", 6, 8, 8) + box("ends", 11, 0, 0) +
                                          box("ends", 11, 8, 8) + box("outer", 11, 0, 8) + R"(
[[geometry.channel]]
name = "bore"
centreline = [[0, 0, 0], [0, 0, 8]]
diameter = 10
caps = ["inlet", "exit"]
[surface]
ends.flux = 0
outer = { measured = "outer.csv", temperature_noise = 0.05, flux_noise = 100 }
bore = { unknown = "smooth", fluid_temperature = 280 }
)"),
           scratch / "out");
  const Json summary(scratch / "out/summary.json");
  CHECK(summary.number("surfaces/bore/heat_rate") ==
        Approx(5e4 * 2 * pi * 0.01 * 0.008).epsilon(0.01));
  CHECK(summary.number("surfaces/bore/mean_h") == Approx(1e5 / 20).epsilon(0.02));
}

TEST_CASE("the curved-channel example finds h on the wall of its channel") {
  const Scratch scratch;
  const auto example = source_folder() / "cases/curved-channel";
  run_case(example / "case.toml", scratch / "out");
  CHECK(relative_error(Csv(scratch / "out/probes.csv")["h"], Csv(example / "truth.csv")["h"]) <
        0.02);
}
