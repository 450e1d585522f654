#include <catch2/catch.hpp>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/random.hpp"
#include "mesh/search/simplex_locator.hpp"
#include "mesh/volume/swept_plate.hpp"
#include "tests/support/paths.hpp"

using namespace wallflux;
using namespace wallflux::mesh;

namespace {

double volume_of(const VolumeMesh& mesh) {
  double volume = 0;
  for (const SimplexNodes& cell : mesh.cells) {
    for (const auto& [at, weight] : simplex_quadrature(mesh.dimension)) {
      const Simplex shape = mesh.simplex(cell);
      volume += weight * shape.determinant(at) * mesh.sweep(shape.position(at));
    }
  }
  return volume;
}

/// By the divergence theorem, which needs a closed boundary with outward normals.
double enclosed_volume(const VolumeMesh& mesh) {
  double volume = 0;
  for (const VolumeMesh::Face& face : mesh.faces) {
    for (const auto& [at, weight] : simplex_quadrature(mesh.dimension - 1)) {
      const Simplex shape = mesh.simplex(face);
      volume += weight * shape.stretch(at) * mesh.sweep(shape.position(at)) * shape.position(at).x *
                mesh.normal(face, at).x;
    }
  }
  return volume;
}

Geometry tube() { return {.tube = Tube{0.04, 0.01, 0.012}}; }

Geometry block(int dimension = 3) {
  Geometry geometry{dimension, Plate{}};
  for (int axis = 0; axis < dimension; ++axis) {
    geometry.plate->max[axis] = 0.03 - 0.01 * axis;
  }
  return geometry;
}

}  // namespace

TEST_CASE("simplex rules integrate polynomials of degree 5") {
  const int dimension = GENERATE(1, 2, 3);
  for (int a = 0; a <= 5; ++a) {
    double sum = 0;
    for (const auto& [at, weight] : simplex_quadrature(dimension)) {
      sum += weight * std::pow(at[0], a) * std::pow(at[1], 5 - a);
    }
    CHECK(sum == Approx(std::tgamma(a + 1) * std::tgamma(6 - a) / std::tgamma(6 + dimension))
                     .epsilon(1e-12));
  }
}

TEST_CASE("volume meshes fill their parts and face outwards") {
  Geometry drilled = block();
  drilled.holes = {{"hole", HoleShape::round, {0.015, 0.01, 0.01}, 0.006, pi / 2}};
  const double shell = pi / 4 * (square(0.012) - square(0.01)) * 0.04;
  const std::vector<std::tuple<Geometry, VolumeMeshOptions, double, std::size_t>> parts = {
      {block(1), {}, 0.03, 2},
      {block(2), {.skin_depth = 1e-4}, 6e-4, 3},
      {block(3), {.size = 0.005}, 6e-6, 3},
      {block(2), {.radial_axis = 1}, pi * square(0.02) * 0.03, 2},
      {tube(), {.size = 0.004}, shell, 3},
      {tube(), {.radial_axis = 1}, shell, 3},
      {drilled, {.size = 0.005}, 6e-6 - pi * square(0.003) * 0.01, 4}};
  for (const auto& [geometry, options, volume, surfaces] : parts) {
    const VolumeMesh mesh = make_volume_mesh(geometry, options);
    CHECK(volume_of(mesh) == Approx(volume).epsilon(3e-4));
    CHECK(enclosed_volume(mesh) == Approx(volume_of(mesh)).epsilon(1e-9));
    CHECK(mesh.surfaces.size() == surfaces);
  }
}

TEST_CASE("a file's own linear mesh is taken as it is") {
  const test::Scratch scratch;
  const auto file =
      scratch.write("corner.msh",
                    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
                    "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 1\n$EndNodes\n"
                    "$Elements\n2\n1 4 2 1 1 1 2 3 4\n2 4 2 1 1 2 3 4 5\n$EndElements\n");
  const VolumeMesh mesh = make_volume_mesh({.file = GeometryFile{file}}, {});
  CHECK(mesh.points.size() == 14);
  CHECK(volume_of(mesh) == Approx(0.5));
  CHECK(enclosed_volume(mesh) == Approx(0.5));
}

TEST_CASE("impossible volume meshes are refused") {
  CHECK_THROWS_AS(make_volume_mesh(block(), {.size = 1e-6}), InputError);
  Geometry crossing = block(2);
  crossing.plate->min.y = -0.01;
  CHECK_THROWS_WITH(make_volume_mesh(crossing, {.radial_axis = 1}), Catch::Contains("crosses"));
}

TEST_CASE("points are located in curved cells and on their faces") {
  const VolumeMesh mesh = make_volume_mesh(tube(), {.size = 0.004});
  const auto cells = SimplexLocator::of_cells(mesh);
  const auto outer = SimplexLocator::of_faces(mesh, 0);
  Random random(3);
  for (int i = 0; i < 300; ++i) {
    const double radius = random.uniform(0.00501, 0.00599);
    const double angle = random.uniform(0, 2 * pi);
    const Vec3 point{random.uniform(0, 0.04), radius * std::cos(angle), radius * std::sin(angle)};
    Vec3 found;
    for (const auto& [node, weight] : cells.nearest(point).weights) {
      found += weight * mesh.points[node];
    }
    REQUIRE(distance(found, point) < 1e-11);
    REQUIRE(outer.nearest(point).distance == Approx(0.006 - radius).margin(2e-6));
  }
  CHECK(cells.nearest({0.02, 0, 0}).distance == Approx(0.005).margin(2e-6));
}

TEST_CASE("a swept panel is closed, and converges to its volume at fourth order") {
  Random random(GENERATE(1, 2, 3));
  Geometry geometry{3, Plate{{-0.012, -0.012, -0.003}, {0.036, 0.036, 0}}};
  const double angle = random.uniform(25, 90) * degree;
  const double compound = random.uniform(-180, 180) * degree;
  double removed = 0;
  for (int i = 0; i < 9; ++i) {
    const bool square = i == 4;
    const double width = random.uniform(0.001, 0.002);
    const int row = i / 3;
    geometry.holes.push_back({"hole" + std::to_string(i),
                              square ? HoleShape::square : HoleShape::round,
                              {0.012 * row, 0.012 * (i % 3), 0},
                              width,
                              angle,
                              compound});
    removed += (square ? 1 : pi / 4) * width * width * 0.003 / std::sin(angle);
  }
  std::vector<double> errors;
  for (const double refinement : {0.67, 1.33}) {  // 8 and 16 edges round a hole.
    const VolumeMeshOptions options{.refinement = refinement, .graded = true};
    REQUIRE(mesh_by_sweeping(geometry, options));
    const VolumeMesh mesh = make_volume_mesh(geometry, options);
    CHECK(mesh.surfaces.size() == 12);
    CHECK(mesh.flattened_cells == 0);
    CHECK(enclosed_volume(mesh) == Approx(volume_of(mesh)).epsilon(1e-9));
    errors.push_back(std::abs((0.048 * 0.048 * 0.003 - volume_of(mesh)) / removed - 1));
  }
  CHECK(errors[0] < 1e-3);
  CHECK(std::log2(errors[0] / errors[1]) > 3.8);

  geometry.holes.back().angle *= 0.9;
  CHECK_FALSE(mesh_by_sweeping(geometry, {.graded = true}));
}
