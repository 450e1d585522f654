#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <sstream>

#include "core/constants.hpp"
#include "core/words.hpp"
#include "mesh/import/inspection.hpp"
#include "mesh/import/stated_unit.hpp"
#include "mesh/volume/volume_mesh.hpp"
#include "tests/mesh/part_files.hpp"

using namespace wallflux;
using namespace wallflux::mesh;
using namespace wallflux::test;
using Catch::Contains;

namespace {

const std::string cad = "SetFactory(\"OpenCASCADE\");\n";
const std::string tube = cad + R"(Cylinder(1) = {0, 0, 0, 0, 0, 20, 10};
Cylinder(2) = {0, 0, 0, 0, 0, 20, 5};
BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
)";

GeometryFile in_mm(const std::filesystem::path& path) {
  const double stated = stated_unit(path);
  return {path, stated > 0 ? stated : 1e-3};
}

/// In mm3, of each body.
std::vector<double> volumes_of(const GeometryFile& file) {
  std::vector<double> volumes;
  for (const auto& body : measures_of(survey_part(file).faces).volume) {
    volumes.push_back(1e9 * body.second);
  }
  return volumes;
}

double unit_of(const std::string& entities) {
  std::istringstream text(
      "DATA;\n#1 = ADVANCED_BREP_SHAPE_REPRESENTATION('a; #9',(#7,#8),#2);\n"
      "#2 = ( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT\n((#3,#4,#5)) "
      "REPRESENTATION_CONTEXT('it''s','3D') );\n"
      "#3 = ( CONVERSION_BASED_UNIT('DEGREE',#20) NAMED_UNIT(*) PLANE_ANGLE_UNIT() );\n"
      "#20 = PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.01745),#21);\n"
      "#21 = ( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) );\n"
      "#30 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );\n"
      "#31 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.) );\n"
      "#32 = ( CONVERSION_BASED_UNIT('inch',#33) LENGTH_UNIT() NAMED_UNIT(#9) );\n"
      "#33 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#30);\n" +
      entities);
  return step_unit(text);
}

}  // namespace

TEST_CASE("BREP and IGES files give the part, for either kind of element") {
  const Scratch scratch;
  const auto samples = source_folder() / "tests/mesh/exports";
  for (const auto& path :
       {export_script(scratch, tube, "tube.brep"),
        scratch.write("tube.Stp", read_file(export_script(scratch, tube, "a.step"))),
        samples / "tube-faces-mm.igs", samples / "tube-solid-inch.igs"}) {
    CAPTURE(path);
    const Geometry geometry{.file = in_mm(path)};
    CHECK(1e9 * measures_of(mesh_part_surface(geometry, {})).volume[0] ==
          Approx(1500 * pi).epsilon(5e-4));
    const VolumeMesh filled = make_volume_mesh(geometry, {.size = 4e-3});
    double volume = 0;
    for (const SimplexNodes& cell : filled.cells) {
      volume += filled.simplex(cell).determinant(simplex_centre(3)) / 6;
    }
    CHECK(1e9 * volume == Approx(1500 * pi).epsilon(0.01));
  }
  CHECK(stated_unit(samples / "tube-solid-inch.igs") == 0.0254);
  CHECK(stated_unit(scratch / "tube.brep") == 0);
}

TEST_CASE("the unit of a STEP file is the one that its shapes are assigned") {
  const auto converted = [](const std::string& name, const std::string& value, int base) {
    return unit_of(
        fmt::format("#4=(CONVERSION_BASED_UNIT('{}',#6)LENGTH_UNIT()NAMED_UNIT(#9));"
                    "#6=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({}),#{});",
                    name, value, base));
  };
  CHECK(unit_of("#4 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.));") == 1e-3);
  CHECK(unit_of("/* #4; */ #5 = (LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT( $ , .METRE. ));") == 1);
  CHECK(converted("MILLIMETRE", "0.001", 31) == Approx(1e-3));
  CHECK(converted("Zoll", "2.54E-02", 31) == Approx(0.0254));
  CHECK(converted("FOOT", "12.", 32) == Approx(0.3048));
  CHECK(converted("LOOP", "2.", 4) == 1e-3);
}

TEST_CASE("solids are picked from an assembly") {
  const Scratch scratch;
  const std::string assembly = cad + R"(Box(1) = {0, 0, 0, 10, 10, 10};
Box(2) = {10, 0, 0, 5, 10, 10};
Box(3) = {2, 2, 2, 2, 2, 20};
)";
  for (const auto& path :
       {export_script(scratch, assembly, "a.step"), export_script(scratch, assembly, "a.brep")}) {
    GeometryFile file = in_mm(path);
    CHECK_THROWS_WITH(survey_part(file), Contains("1 and 3") && Contains("geometry.solids"));
    file.solids = {3};
    CHECK_THAT(volumes_of(file), Catch::Matchers::Approx(std::vector{80.0}));
    file.solids = {1, 2};
    CHECK_THAT(volumes_of(file), Catch::Matchers::Approx(std::vector{1500.0}));
    file.solids = {4};
    CHECK_THROWS_WITH(survey_part(file), Contains("from (10, 0, 0) to (15, 10, 10)"));
  }
  GeometryFile script = in_mm(scratch.write("a.geo", assembly));
  script.solids = {2};
  CHECK_THAT(volumes_of(script), Catch::Matchers::Approx(std::vector{500.0}));
}

TEST_CASE("gaps of microns between solids are closed and reported, and wider ones named") {
  const Scratch scratch;
  const auto apart = [&](double gap) {
    return in_mm(export_script(
        scratch, fmt::format("{}Cylinder(3) = {{0, 0, 0, 0, 0, 20, {}}};", tube, 5 - gap),
        "a.step"));
  };
  CHECK(inspect_file(apart(0)).warnings.empty());
  for (const double gap : {2e-3, -2e-3}) {
    CHECK_THAT(volumes_of(apart(gap)),
               Catch::Matchers::Approx(std::vector{2000 * pi}).epsilon(1e-3));
    CHECK_THAT(inspect_file(apart(gap)).warnings.at(0), Contains("between solids are closed"));
  }
  GeometryFile wide = in_mm(export_script(
      scratch, cad + "Box(1) = {0, 0, 0, 10, 10, 10}; Box(2) = {10.02, 0, 0, 9.98, 10, 10};",
      "b.step"));
  CHECK(volumes_of(wide).size() == 2);
  CHECK_THAT(inspect_file(wide).warnings.at(0), Contains("only 0.02 mm apart"));
  wide.tolerance = 3e-5;
  CHECK_THAT(volumes_of(wide), Catch::Matchers::Approx(std::vector{2000.0}).epsilon(1e-3));
}
