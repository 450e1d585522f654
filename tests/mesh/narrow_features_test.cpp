#include <fmt/format.h>

#include <catch2/catch.hpp>

#include "core/constants.hpp"
#include "mesh/volume/volume_mesh.hpp"
#include "tests/mesh/part_files.hpp"

using namespace wallflux;
using namespace wallflux::mesh;
using namespace wallflux::test;

namespace {

/// A script, with its area and volume by Pappus's and Steiner's rules.
struct Featured {
  std::string script;
  double area;
  double volume;
};

const std::string kernel = "SetFactory(\"OpenCASCADE\"); Mesh.StlAngularDeflection = 0.2;\n";
const std::string rod = kernel + "Cylinder(1) = {0, 0, 0, 0, 0, 20, 10};\n";
const std::string block = kernel + "Box(1) = {0, 0, 0, 24, 20, 10};\n";
const std::string cut = "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}\n";
const Featured plain_rod{rod, 600 * pi, 2000 * pi};
const Featured plain_block{block, 1840, 4800};

Featured rounded_rim(double r) {
  const double flat = 10 - r;
  return {rod + fmt::format("Fillet{{1}}{{1}}{{{}}}\n", r),
          pi * (100 + flat * flat + 20 * (20 - r) + r * (pi * flat + 2 * r)),
          pi * (100 * (20 - r) + r * (flat * flat + pi / 2 * r * flat + 2 * r * r / 3))};
}

Featured grooved(double r) {
  return {rod + fmt::format("Torus(2) = {{0, 0, 10, 10, {}}};\n", r) + cut,
          pi * (600 - 40 * r + 2 * r * (10 * pi - 2 * r)),
          pi * (2000 - r * r * (10 * pi - 4 * r / 3))};
}

Featured rounded_block(double r) {
  const double a = 24 - 2 * r;
  const double b = 20 - 2 * r;
  const double c = 10 - 2 * r;
  const double faces = 2 * (a * b + b * c + c * a);
  return {block + fmt::format("Fillet{{1}}{{1:12}}{{{}}}\n", r),
          faces + 2 * pi * r * (a + b + c) + 4 * pi * r * r,
          a * b * c + r * faces + pi * r * r * (a + b + c) + 4 * pi * r * r * r / 3};
}

/// The four upright edges.
Featured rounded_sides(double r) {
  const double section = 480 - (4 - pi) * r * r;
  return {block + fmt::format("Fillet{{1}}{{1, 3, 5, 7}}{{{}}}\n", r),
          2 * section + 10 * (88 - (8 - 2 * pi) * r), 10 * section};
}

/// The four edges of the top, which meet in mitres. The sides are then one face with sharp edges.
Featured rounded_top(double r) {
  const double a = 24 - 2 * r;
  const double b = 20 - 2 * r;
  return {block + fmt::format("Fillet{{1}}{{2, 6, 10, 12}}{{{}}}\n", r),
          480 + a * b + 88 * (10 - r) + pi * r * (a + b) + 8 * r * r,
          480 * (10 - r) + r * (a * b + pi / 2 * r * (a + b) + 8 * r * r / 3)};
}

struct Size {
  double count = 0;
  double area = 0;
  double volume = 0;
};

/// An STL file has the facets of the CAD kernel, as from a CAD program.
Geometry saved(const Scratch& scratch, const Featured& shape, const std::string& name) {
  Geometry geometry = part(export_script(scratch, shape.script, name));
  geometry.dimension = 3;
  return geometry;
}

Size boundary_of(const Geometry& geometry) {
  const SurfaceMesh mesh = mesh_part_surface(geometry, {});
  const Measures measures = measures_of(mesh);
  Size size{static_cast<double>(mesh.elements.size()), 0, measures.volume.at(0)};
  for (const auto& surface : measures.area) {
    size.area += surface.second;
  }
  return size;
}

Size filling_of(const Geometry& geometry) {
  const VolumeMesh mesh = make_volume_mesh(geometry, {.size = 2});
  Size size{static_cast<double>(mesh.cells.size())};
  for (const VolumeMesh::Face& face : mesh.faces) {
    for (const auto& [at, weight] : simplex_quadrature(2)) {
      size.area += weight * mesh.simplex(face).stretch(at);
    }
  }
  for (const SimplexNodes& cell : mesh.cells) {
    for (const auto& [at, weight] : simplex_quadrature(3)) {
      size.volume += weight * mesh.simplex(cell).determinant(at);
    }
  }
  return size;
}

}  // namespace

TEST_CASE(
    "small fillets and grooves of an STL file cost few boundary elements, and keep their area") {
  const Scratch scratch;
  const auto [shape, plain, tolerance] =
      GENERATE(table<Featured, Featured, double>({{rounded_rim(0.02), plain_rod, 1.5e-3},
                                                  {rounded_rim(0.3), plain_rod, 1.5e-3},
                                                  {grooved(0.15), plain_rod, 1.5e-3},
                                                  {rounded_sides(0.1), plain_block, 2e-4},
                                                  {rounded_top(0.2), plain_block, 2e-4},
                                                  {rounded_block(0.3), plain_block, 5e-4}}));
  CAPTURE(shape.script);
  const Size size = boundary_of(saved(scratch, shape, "part.stl"));
  CHECK(size.count < 1.6 * boundary_of(saved(scratch, plain, "plain.stl")).count);
  CHECK(size.area == Approx(shape.area).epsilon(tolerance));
  CHECK(size.volume == Approx(shape.volume).epsilon(2 * tolerance));
}

TEST_CASE("a small hole in an STL file is not taken for a fillet") {
  const Scratch scratch;
  const Featured pierced{kernel + "Box(1) = {0, 0, 0, 24, 20, 1}; " +
                         "Cylinder(2) = {9, 9, -1, 0, 0, 3, 0.15};\n" + cut};
  const Geometry geometry = saved(scratch, pierced, "part.stl");
  const auto areas = measures_of(mesh_part_surface(geometry, {})).area;
  REQUIRE(areas.size() == 7);
  CHECK(std::ranges::min_element(areas, {}, [](const auto& face) { return face.second; })->second ==
        Approx(0.3 * pi).epsilon(3e-3));
}

TEST_CASE("small fillets cost few finite elements") {
  const Scratch scratch;
  const auto [shape, plain, name, tolerance] =
      GENERATE(table<Featured, Featured, std::string, double>(
          {{rounded_rim(0.05), plain_rod, "part.brep", 1e-4},
           {rounded_block(0.3), plain_block, "part.brep", 5e-4},
           {rounded_rim(0.05), plain_rod, "part.stl", 5e-3},
           {rounded_block(0.3), plain_block, "part.stl", 1.5e-3}}));
  CAPTURE(shape.script, name);
  const Size size = filling_of(saved(scratch, shape, name));
  CHECK(size.count < 1.6 * filling_of(saved(scratch, plain, name)).count);
  CHECK(size.area == Approx(shape.area).epsilon(tolerance));
  CHECK(size.volume == Approx(shape.volume).epsilon(2 * tolerance));
}

TEST_CASE("a body that is buried in a part with small fillets keeps its shape") {
  const Scratch scratch;
  const auto file = scratch.write(
      "part.geo",
      rounded_block(0.1).script +
          "Cylinder(2) = {12, 10, 2, 0, 0, 6, 1}; BooleanFragments{Volume{1, 2}; Delete;}{}\n");
  const VolumeMesh mesh = make_volume_mesh(part(file), {.size = 2});
  std::vector<double> volumes(2);
  for (std::size_t i = 0; i < mesh.cells.size(); ++i) {
    for (const auto& [at, weight] : simplex_quadrature(3)) {
      volumes.at(mesh.cell_bodies[i]) += weight * mesh.simplex(mesh.cells[i]).determinant(at);
    }
  }
  CHECK(std::ranges::min(volumes) == Approx(6 * pi).epsilon(1e-3));
}
