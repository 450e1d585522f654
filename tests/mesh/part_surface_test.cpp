#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <random>

#include "core/constants.hpp"
#include "core/packet.hpp"
#include "mesh/geometry/solid_model.hpp"
#include "mesh/import/confined_gmsh.hpp"
#include "tests/mesh/part_files.hpp"

using namespace wallflux;
using namespace wallflux::mesh;
using namespace wallflux::test;
using Catch::Contains;

namespace {

const std::string cad = "SetFactory(\"OpenCASCADE\");\n";
/// A block of 4 by 3 by 2 with a bore of diameter 1.
const std::string block = cad + R"(
Box(1) = {0, 0, 0, 4, 3, 2};
Cylinder(2) = {2, 1.5, -1, 0, 0, 4, 0.5};
BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
)";
const std::string named_block = block + R"(
Physical Surface("bore") = {7};
Physical Surface("outer") = {1:6};
)";
const double block_volume = 24 - pi / 2;
const std::string coarse = "Mesh.MeshSizeFromCurvature = 12; Mesh.MeshSizeMax = 1;\n";

const std::string ring = cad + R"(
Rectangle(1) = {0, 0, 0, 4, 3};
Disk(2) = {2, 1.5, 0, 0.5};
BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
Physical Curve("bore") = {5};
Physical Curve("outer") = {1:4};
)";

Measures measure(const std::filesystem::path& file, MeshOptions options = {}) {
  return measures_of(mesh_part_surface(part(file), options));
}

/// A .msh file of quadrilaterals, each with nodes of its own.
struct Soup {
  std::vector<std::array<Vec3, 4>> faces;
  std::vector<int> groups;

  Soup& square(const Vec3& corner, const Vec3& u, const Vec3& v, int group = 0) {
    faces.push_back({corner, corner + u, corner + u + v, corner + v});
    groups.push_back(group);
    return *this;
  }
  Soup& cube(const Vec3& corner, double side, int group = 0) {
    const std::array<Vec3, 3> edge{Vec3{side, 0, 0}, Vec3{0, side, 0}, Vec3{0, 0, side}};
    for (int i = 0; i < 6; ++i) {
      square(i < 3 ? corner : corner + edge[i % 3], edge[(i + 1) % 3], edge[(i + 2) % 3], group);
    }
    return *this;
  }
  std::filesystem::path save(const Scratch& scratch) const {
    std::string nodes;
    std::string elements;
    for (std::size_t i = 0; i < faces.size(); ++i) {
      elements += fmt::format("{} 3 2 {} 1", i + 1, groups[i]);
      for (std::size_t k = 0; k < 4; ++k) {
        nodes += fmt::format("{} {} {} {}\n", 4 * i + k + 1, faces[i][k].x, faces[i][k].y,
                             faces[i][k].z);
        elements += fmt::format(" {}", 4 * i + k + 1);
      }
      elements += "\n";
    }
    return scratch.write(
        "soup.msh",
        fmt::format("$MeshFormat\n2.2 0 "
                    "8\n$EndMeshFormat\n$Nodes\n{}\n{}$EndNodes\n$Elements\n{}\n{}$EndElements\n",
                    4 * faces.size(), nodes, faces.size(), elements));
  }
};

/// The volume, or area, of a model's bodies once Gmsh has filled them with elements, and whether
/// each face then has elements of one type.
std::string fill(const GmshSession& session, const SolidModel& model) {
  if (!model.meshed) {
    gmsh::option::setNumber("Mesh.MeshSizeMax", 0.3);
    session.generate(model.dimension);
  }
  bool uniform = true;
  for (const auto& surface : model.surfaces) {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, model.dimension - 1, surface.faces.at(0));
    uniform = uniform && types.size() == 1;
  }
  double volume = 0;
  for (const int body : model.bodies) {
    std::vector<int> types;
    std::vector<double> jacobians;
    std::vector<double> determinants;
    std::vector<double> points;
    gmsh::model::mesh::getElementTypes(types, model.dimension, body);
    gmsh::model::mesh::getJacobians(types.at(0), {0.25, 0.25, 0.25}, jacobians, determinants,
                                    points, body);
    for (const double determinant : determinants) {
      volume += std::abs(determinant) / (model.dimension == 3 ? 6 : 2);
    }
  }
  return pack(volume, uniform, model.surfaces.size());
}

double filled_volume(const std::filesystem::path& file, std::size_t surfaces) {
  const std::string answer = with_confined_gmsh(*part(file).file, [&](const GmshSession& session) {
    return fill(session, build_solid_model(session, part(file)));
  });
  std::string_view bytes = answer;
  double volume = 0;
  bool uniform = false;
  std::size_t found = 0;
  unpack(bytes, volume, uniform, found);
  CHECK(uniform);
  CHECK(found == surfaces);
  return volume;
}

}  // namespace

TEST_CASE("the surface of a tube converges to its volume at fourth order") {
  const Geometry tube{.tube = Tube{0.23, 0.01, 0.012}};
  const double exact = pi / 4 * 0.23 * (square(0.012) - square(0.01));
  const Cells cells = GENERATE(Cells::quadrilaterals, Cells::triangles);
  const auto error = [&](double refinement) {
    return measures_of(mesh_part_surface(tube, {refinement, cells})).volume[0] / exact - 1;
  };
  CHECK(std::abs(error(1)) < 3e-4);
  CHECK(std::log2(error(1) / error(2)) == Approx(4).margin(0.2));
  CHECK(measures_of(mesh_part_surface(tube, {})).area["inner"] ==
        Approx(pi * 0.01 * 0.23).epsilon(2e-4));
}

TEST_CASE("a script gives a curved, outward and economical surface") {
  const Scratch scratch;
  const auto file =
      scratch.write("block.geo", named_block + "Mesh.MeshSizeMax = 0.01; Mesh.ElementOrder = 3;\n");
  const SurfaceMesh mesh = mesh_part_surface(part(file), {});
  CHECK(measures_of(mesh).volume[0] == Approx(block_volume).epsilon(1e-4));
  CHECK(measures_of(mesh).area["bore"] == Approx(2 * pi).epsilon(1e-3));
  CHECK(mesh.elements.size() < 700);
  CHECK(std::ranges::count(mesh.elements, Shape::triangle, &Element::shape) < 30);
  CHECK(mesh_part_surface(part(file), {}).points == mesh.points);
  const SurfaceMesh fine = mesh_part_surface(part(file), {2, Cells::triangles});
  CHECK(std::ranges::count(fine.elements, Shape::quadrilateral, &Element::shape) == 0);
  CHECK(fine.elements.size() > 5 * mesh.elements.size());
}

TEST_CASE("a section in 2D is graded towards its corners") {
  const Scratch scratch;
  const SurfaceMesh mesh = mesh_part_surface(part(scratch.write("ring.geo", ring)), {});
  REQUIRE(mesh.dimension == 2);
  CHECK(measures_of(mesh).volume[0] == Approx(12 - pi / 4).epsilon(1e-5));
  CHECK(measures_of(mesh).area["bore"] == Approx(pi).epsilon(1e-4));
  const auto patches = patches_of(mesh);
  const Patch shortest = std::ranges::min(patches, {}, &Patch::area);
  CHECK(shortest.area() < std::ranges::max(patches, {}, &Patch::area).area() / 8);
  CHECK(std::abs(shortest.centre().x - 2) == Approx(2).margin(0.02));
  CHECK(std::abs(shortest.centre().y - 1.5) == Approx(1.5).margin(0.02));
}

TEST_CASE("every layout of a mesh file gives the same part") {
  const Scratch scratch;
  const auto version = GENERATE(2.2, 4.1);
  const auto binary = GENERATE(0, 1);
  const auto order = GENERATE(1, 2);
  const auto filled = GENERATE(false, true);
  const auto dimension = GENERATE(2, 3);
  CAPTURE(version, binary, order, filled, dimension);
  const std::string body =
      dimension == 3 ? "Physical Volume(1) = {3};" : "Physical Surface(1) = {3};";
  const auto file = export_script(
      scratch,
      fmt::format(
          "{}{}{} Mesh.MshFileVersion = {}; Mesh.Binary = {}; Mesh.ElementOrder = {}; Mesh {};",
          dimension == 3 ? named_block : ring, coarse, filled ? body : "", version, binary, order,
          filled ? dimension : dimension - 1),
      "part.msh");
  Measures found = measure(file);
  const double depth = dimension - 1;
  CHECK(found.area.size() == 2);
  CHECK(found.volume[0] == Approx(depth * block_volume / 2).epsilon(order == 1 ? 5e-3 : 1e-4));
  CHECK(found.area["bore"] == Approx(depth * pi).epsilon(order == 1 ? 2e-2 : 1e-3));
}

TEST_CASE("a volume mesh gets the faces that its physical groups left out") {
  const Scratch scratch;
  const std::string serendipity =
      GENERATE("Mesh.SecondOrderIncomplete = 0;", "Mesh.SecondOrderIncomplete = 1;");
  const std::string layers = GENERATE("", "Layers{2}; Recombine;");
  const std::string quadrilaterals = GENERATE("", "Recombine Surface{1};");
  if (layers.empty() && !quadrilaterals.empty()) {
    return;  // Gmsh aborts when it makes pyramids.
  }
  const auto file = export_script(
      scratch,
      cad + "Disk(1) = {0, 0, 0, 1};" + quadrilaterals + "Extrude{0, 0, 2}{Surface{1}; " + layers +
          "} Physical Surface(\"base\") = {1}; Physical Volume(1) = {1};" + coarse + serendipity +
          "Mesh.ElementOrder = 2; Mesh 3;",
      "rod.msh");
  Measures found = measure(file);
  CHECK(found.area.size() == 3);
  CHECK(found.area["base"] == Approx(pi).epsilon(1e-3));
  CHECK(found.volume[0] == Approx(2 * pi).epsilon(2e-3));
}

TEST_CASE("STEP and STL faces are named by number and by box") {
  const Scratch scratch;
  const auto [name, binary, tolerance] = GENERATE(table<std::string, int, double>(
      {{"block.step", 0, 1e-3}, {"block.stl", 0, 1e-2}, {"block.stl", 1, 1e-2}}));
  const auto file = export_script(scratch, block + fmt::format("Mesh.Binary = {};", binary), name);
  const PartSurvey survey = survey_part(*part(file).file);
  CHECK(survey.named == std::vector<bool>(7, false));
  int bore = 0;
  for (const auto& [face, area] : measures_of(survey.faces).area) {
    bore = std::abs(area / (2 * pi) - 1) < 0.01 ? std::stoi(face.substr(4)) : bore;
  }
  const SurfaceMesh mesh = mesh_part_surface(part(file, {{"top", {}, Plate{{0, 0, 2}, {4, 3, 2}}},
                                                         {"rest", {}, Plate{{0, 0, 0}, {4, 3, 2}}},
                                                         {"bore", {bore}}}),
                                             {});
  Measures found = measures_of(mesh);
  CHECK(mesh.elements.size() < 900);
  CHECK(found.area.size() == 3);
  CHECK(found.area["top"] == Approx(12 - pi / 4).epsilon(tolerance));
  CHECK(found.area["bore"] == Approx(2 * pi).epsilon(tolerance));
  CHECK(found.volume[0] == Approx(block_volume).epsilon(tolerance / 10));
  CHECK_THAT(refusal(file, {{"a", {99}, {}, "case:3"}}),
             Contains("case:3: the part has no face 99"));
  CHECK_THAT(refusal(file, {{"a", {1}}, {"b", {1}}}), Contains("already in \"a\""));
  CHECK_THAT(refusal(file, {{"a", {}, Plate{{0, 0, 0}, {1, 1, 1}}}}), Contains("wholly inside"));
}

TEST_CASE("normals, duplicate nodes, cavities and bodies are sorted out in any order") {
  const Scratch scratch;
  std::mt19937 random(GENERATE(1, 2, 3, 4, 5));
  Soup soup = Soup()
                  .cube({0, 0, 0}, 5)
                  .cube({1, 1, 1}, 3)
                  .cube({2, 2, 2}, 1)
                  .cube({7, 0, 0}, 2)
                  .cube({9, 0, 0}, 2);
  std::ranges::shuffle(soup.faces, random);
  for (auto& face : soup.faces) {
    std::rotate(face.begin(), face.begin() + static_cast<long>(random() % 4), face.end());
    std::swap(face[0], face[2 * (random() % 2)]);
  }
  std::vector<double> volumes;
  for (const auto& body : measure(soup.save(scratch)).volume) {
    volumes.push_back(body.second);
  }
  std::ranges::sort(volumes);
  CHECK_THAT(volumes, Catch::Matchers::Approx(std::vector<double>{1, 16, 98}));
}

TEST_CASE("CAD bodies that share a face are joined, and cavities are kept") {
  const Scratch scratch;
  const std::string boxes = cad + "Box(1) = {0, 0, 0, 1, 1, 1}; Box(2) = {1, 0, 0, 1, 0.5, 0.5};";
  CHECK(measure(scratch.write("a.geo", boxes + "Coherence;\n")).volume[0] == Approx(1.25));
  CHECK(measure(export_script(scratch, boxes, "a.step")).volume[0] == Approx(1.25));
  const auto hollow =
      scratch.write("b.geo", cad + R"(Sphere(1) = {0, 0, 0, 2}; Sphere(2) = {0.3, 0, 0, 1};
      BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}
  )");
  CHECK(measure(hollow).volume[0] == Approx(28 * pi / 3).epsilon(1e-3));
}

TEST_CASE("groups tell faces apart where a converter has left one entity") {
  const Scratch scratch;
  Measures found = measure(Soup().cube({0, 0, 0}, 3, 1).cube({1, 1, 1}, 1, 2).save(scratch));
  CHECK(found.area["1"] == Approx(54));
  CHECK(found.area["2"] == Approx(6));
}

TEST_CASE("faults of a mesh are refused with their place") {
  const Scratch scratch;
  const Soup cube = Soup().cube({0, 0, 0}, 2);
  const Vec3 x{2, 0, 0};
  const Vec3 y{0, 2, 0};
  Soup open = cube;
  open.faces.pop_back();
  CHECK_THAT(refusal(open.save(scratch)),
             Contains("is not closed, with 4 open edges") && Contains(", 2)"));
  Soup divided = Soup(open).cube({0, 0, 2}, 2);
  CHECK_THAT(refusal(divided.save(scratch)), Contains("internal face") && Contains(", 2)"));
  CHECK_THAT(refusal(Soup(cube).square({}, x, y).save(scratch)),
             Contains("at (1, 1, 0) an element is given twice"));
  CHECK_THAT(refusal(Soup(cube).cube({0, 0, 0}, 2).save(scratch)), Contains("doubled"));
  CHECK_THAT(refusal(Soup().cube({0, 0, 0}, 2, 1).square({}, x, y, 2).save(scratch)),
             Contains("\"1\"") && Contains("\"2\"") && Contains("overlap"));
  CHECK_THAT(refusal(Soup(cube).cube({1.5, 0.4, 0.7}, 1).save(scratch)),
             Contains("crosses") && Contains("at (2, "));
  CHECK_THAT(refusal(Soup(cube).cube({2, 0.4, 0.7}, 1).save(scratch)),
             Contains("touches") && Contains("at (2, "));
  CHECK_THAT(refusal(Soup(cube).cube({2, 2, 0}, 2).save(scratch)),
             Contains("at (2, 2, 1) 4 elements meet"));
  CHECK_THAT(refusal(export_script(
                 scratch, named_block + "Mesh.MshFileVersion = 2.2; Mesh.SaveAll = 1; Mesh 2;",
                 "all.msh")),
             Contains("SaveAll"));
  CHECK_THAT(refusal(export_script(scratch, block + "Physical Surface(\"bore\") = {7}; Mesh 2;",
                                   "part.msh")),
             Contains("\"bore\" is not closed") && Contains("physical group"));
}

TEST_CASE("faults of a model are refused with their place") {
  const Scratch scratch;
  const auto script = [&](const std::string& text) {
    return refusal(scratch.write("a.geo", text + "\n"));
  };
  const std::string box = cad + "Box(1) = {0, 0, 0, 2, 2, 2};";
  CHECK_THAT(script(named_block + "Physical Surface(\"top\") = {3};"),
             Contains("face 3 is in the physical groups \"outer\" and \"top\""));
  CHECK_THAT(script(box + "Sphere(2) = {1, 1, 1, 0.5};"), Contains("body 2 lies inside another"));
  CHECK_THAT(script(box + "Cylinder(2) = {1, 1, 1, 0, 0, 2, 0.3};"),
             Contains("crosses") && Contains(", 2)"));
  CHECK_THAT(
      script(box + "Box(2) = {2, 0, 0, 2, 2, 2}; Coherence; Physical Surface(\"middle\") = {2};"),
      Contains("\"middle\" is an internal face") && Contains("at (2, "));
  CHECK_THAT(script(cad + "Circle(1) = {0, 0, 0, 1}; Circle(2) = {0.9, 0, 0, 0.3};"),
             Contains("crosses") && Contains("at (0.9"));
  CHECK_THAT(script("Point(1) = {0, 0, 0};\nLine(1) = {1, 2"),
             Contains("a.geo") && Contains("syntax error"));
  CHECK_THAT(script("// Nothing."), Contains("holds no curve"));
  CHECK_THAT(refusal(export_script(scratch, box + "Box(2) = {1, 1, 1, 2, 2, 2};", "a.step")),
             Contains("at (1.5, 1.5, 1.5) two solids overlap"));
  CHECK_THAT(refusal(scratch.write("a.sldprt", "x")), Contains(".step"));
}

TEST_CASE("files that were cut short are refused") {
  const Scratch scratch;
  const auto [name, options] = GENERATE(
      table<std::string, std::string>({{"a.step", ""},
                                       {"a.stl", ""},
                                       {"a.stl", "Mesh.Binary = 1;"},
                                       {"a.msh", "Mesh.MshFileVersion = 4.1;"},
                                       {"a.msh", "Mesh.MshFileVersion = 4.1; Mesh.Binary = 1;"},
                                       {"a.msh", "Mesh.MshFileVersion = 2.2;"},
                                       {"a.msh", "Mesh.MshFileVersion = 2.2; Mesh.Binary = 1;"}}));
  const std::string whole =
      read_file(export_script(scratch, block + coarse + options + "Mesh 2;", name));
  for (const double share : {0.0, 0.002, 0.03, 0.3, 0.6, 0.95}) {
    CAPTURE(name, options, share);
    const auto length = static_cast<std::size_t>(share * static_cast<double>(whole.size()));
    CHECK_THAT(refusal(scratch.write(name, whole.substr(0, length))), Contains(name));
  }
}

TEST_CASE("every kind of file gives a solid model") {
  const Scratch scratch;
  const Approx volume = Approx(block_volume).epsilon(0.01);
  const std::string body = "Physical Volume(1) = {3};";
  CHECK(filled_volume(scratch.write("a.geo", named_block), 2) == volume);
  CHECK(filled_volume(scratch.write("b.geo", named_block + "Delete{Volume{3};}\n"), 2) == volume);
  CHECK(filled_volume(export_script(scratch, block, "a.step"), 7) == volume);
  CHECK(filled_volume(
            export_script(scratch, block + "Mesh.MeshSizeFromCurvature = 24; Mesh 2;", "a.stl"),
            7) == volume);
  CHECK(
      filled_volume(
          export_script(scratch, named_block + coarse + "Mesh.ElementOrder = 2; Mesh 2;", "a.msh"),
          2) == volume);
  CHECK(filled_volume(
            export_script(scratch, block + body + "Mesh.MeshSizeFromCurvature = 24; Mesh 3;",
                          "b.msh"),
            7) == volume);
  CHECK(2 * filled_volume(scratch.write("ring.geo", ring), 2) == volume);
  CHECK(filled_volume(Soup().cube({0, 0, 0}, 3).cube({1, 1, 1}, 1).save(scratch), 12) ==
        Approx(26));
}
