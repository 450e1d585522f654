#include "measure/surface_fit.hpp"

#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "mesh/surface/plate_surface.hpp"
#include "tests/support/shapes.hpp"

using namespace wallflux;
using namespace wallflux::mesh;

TEST_CASE("a meshed hole has the area and the volume of its closed form") {
  const auto cells = GENERATE(Cells::quadrilaterals, Cells::triangles);
  Geometry geometry = test::endwall(HoleShape::round);
  geometry.holes[0].compound_angle = 20 * degree;
  const SurfaceMesh mesh = mesh_plate(geometry, {1, cells}, Holes::open);
  const std::vector<Patch> patches = patches_of(mesh);
  double wall = 0;
  double volume = 0;
  for (std::size_t e = 0; e < patches.size(); ++e) {
    wall += mesh.elements[e].surface == 3 ? patches[e].area() : 0;
    for (const auto& [at, weight] : quadrature_rule(patches[e].shape(), 4)) {
      volume += weight * dot(patches[e].point(at), patches[e].tangents(at).area()) / 3;
    }
  }
  CHECK(wall == Approx(pi * 0.01 * 0.06).epsilon(2e-4));
  CHECK(volume == Approx(0.14 * 0.08 * 0.03 - pi * square(0.005) * 0.06).epsilon(1e-5));
}

TEST_CASE("the locator finds the closest place on a sphere") {
  const SurfaceMesh mesh = test::sphere(6);
  const std::vector<Patch> patches = patches_of(mesh);
  const SurfaceLocator locate(patches, elements_of(mesh));
  Random random(8);
  for (int draw = 0; draw < 200; ++draw) {
    const double radius = random.uniform(0.8, 1.3);
    const Vec3 point = radius * normalised({random.normal(), random.normal(), random.normal()});
    CHECK(locate(point).distance ==
          Approx(std::abs(radius - 1)).margin(4e-4));  // The mesh is that round.
  }
}

TEST_CASE("a fit averages noise down, bridges a gap, finds dead pixels and knows its own error") {
  const SurfaceMesh mesh = mesh_plate(test::endwall(HoleShape::round), {}, Holes::open);
  const std::vector<Patch> patches = patches_of(mesh);
  const std::vector<int> top = elements_of(mesh, top_surface);
  const auto field = [](const Vec3& p) { return 400 + 20 * std::sin(30 * p.x) + 300 * p.y; };
  const Vec3 gap{-0.05, 0.01};
  Random random(9);
  Samples samples;
  std::vector<int> dead;
  while (samples.size() < 8000) {
    const Vec3 point{random.uniform(-0.09, 0.05), random.uniform(-0.04, 0.04)};
    if (distance(point, gap) > 0.012 && std::hypot(point.x / 2, point.y) > 0.005) {
      const bool is_dead = samples.size() % 100 == 7;
      if (is_dead) {
        dead.push_back(static_cast<int>(samples.size()));
      }
      samples.points.push_back(point);
      samples.values.push_back(is_dead ? 0 : field(point) + 0.5 * random.normal());
    }
  }
  const SurfaceLocator locate(patches, top);
  const measure::SurfaceFit fit(mesh, patches, top, samples, locate(samples.points), 0,
                                measure::SurfaceFit::Kind::temperature);
  CHECK(fit.outliers() == dead);
  CHECK(fit.scatter() == Approx(0.5).epsilon(0.04));
  CHECK(fit.coverage() == Approx(1));
  const std::vector<Location> places = locate(std::vector{gap, Vec3{0.03, -0.02}});
  const Matrix covariance = square(0.5) * fit.covariance_at(places)(Matrix::Identity(2, 2));
  CHECK(covariance(0, 0) > covariance(1, 1));
  for (Index p = 0; p < 2; ++p) {
    const auto& [element, at, apart] = places[p];
    CHECK(std::sqrt(covariance(p, p)) < 0.4);
    CHECK(fit(element, at) ==
          Approx(field(patches[element].point(at))).margin(3 * std::sqrt(covariance(p, p))));
  }
}
