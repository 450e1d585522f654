// Exports reach the commands as they are.

#include <catch2/catch.hpp>

#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

namespace wallflux::test {
namespace {

const char* const wall = R"(format = 1
study = "transient"
length_unit = "mm"
geometry.plate = { min = [-2], max = [0] }
material = { conductivity = 15, density = 7900, specific_heat = 480 }
initial.temperature = 303.15
surface.top.unknown = "uniform"
surface.bottom.flux = 0
sensors = { file = "clean.csv", temperature_noise = 0.05, position.TC2 = [-0.5] }
inverse.method = "sequential"
output.probes = "points.csv"
)";

std::string exported(const std::string& name) {
  return source_folder() / "tests/io/exports" / name;
}

std::filesystem::path write_wall(const Scratch& scratch) {
  scratch.write("clean.csv", "t [s],TC2 [K]\n0,303.15\n0.5,304.15\n1,305.15\n1.5,306.15\n");
  scratch.write("points.csv", "x,t\n0,0.5\n0,1\n");
  return scratch.write("case.toml", wall);
}

TEST_CASE("a logger's file gives the result of the clean one") {
  const Scratch scratch;
  const auto file = write_wall(scratch);
  run_case(file, scratch / "clean");
  const std::vector<double> flux = Csv(scratch / "clean/probes.csv")["q"];
  REQUIRE(flux.at(0) < 0);
  for (const char* name : {"labview-segments.lvm", "benchlink-tabs.csv"}) {
    run_case(file, scratch / name, {"sensors.file=" + exported(name)});
    CHECK(relative_error(Csv(scratch / name / "probes.csv")["q"], flux) < 1e-9);
  }
}

TEST_CASE("check shows what it understood of a file, or the key that would settle it") {
  const Scratch scratch;
  const std::string workbook = "sensors.file=" + exported("excel-logger.xlsx");
  std::vector<std::string> arguments = {"check", write_wall(scratch), "--set", workbook};
  const Outcome unsure = run_wallflux(arguments);
  CHECK(unsure.status == 2);
  CHECK(unsure.says("choose one with the key sheet"));

  arguments.insert(arguments.end(), {"--set", "sensors.sheet=2"});
  const Outcome settled = run_wallflux(arguments);
  CHECK(settled.status == 0);
  CHECK(settled.says("Excel workbook (sheet Run 2), 4 rows; columns: Time, TC1 [°C], TC2 [°C]"));
  CHECK(settled.says("as temperature: 30 to 33 C (unit from the file)"));
}

}  // namespace
}  // namespace wallflux::test
