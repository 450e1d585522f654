#include <hwy/targets.h>

#include <catch2/catch.hpp>

#include "bem/field.hpp"
#include "core/random.hpp"
#include "mesh/surface/plate_surface.hpp"
#include "mesh/surface/slotted_plate.hpp"
#include "tests/support/shapes.hpp"

using namespace wallflux;
using namespace wallflux::bem;

namespace {

/// The double layer of a constant: 1 inside, 1/2 on the boundary and 0 outside (Gauss).
Vector solid_angles(const Boundary& boundary, const std::vector<Target>& targets,
                    Response response = Response::potential) {
  return layers_at(boundary, targets, response).dipole.rowwise().sum();
}

}  // namespace

TEST_CASE("the double layer of a constant is one half at every node of a plate with a hole") {
  using mesh::HoleShape;
  const auto shape =
      GENERATE(HoleShape::round, HoleShape::square, HoleShape::fan, HoleShape::laid_back_fan);
  const bool round = shape == HoleShape::round;
  for (const auto holes : {mesh::Holes::open, mesh::Holes::filled}) {
    const mesh::MeshOptions options{0.7,
                                    round ? mesh::Cells::triangles : mesh::Cells::quadrilaterals};
    const Boundary boundary(mesh::mesh_plate(test::endwall(shape), options, holes),
                            Order::quadratic);
    CHECK((solid_angles(boundary, node_targets(boundary)).array() - 0.5).abs().maxCoeff() < 2e-5);
  }
}

TEST_CASE("rough integrals keep that half to a thousandth on a coarse mesh") {
  const mesh::MeshOptions options{GENERATE(0.4, 0.7)};
  const Boundary boundary(
      mesh::mesh_plate(test::endwall(mesh::HoleShape::round), options, mesh::Holes::open),
      Order::quadratic, std::nullopt, Quadrature::rough);
  CHECK((solid_angles(boundary, node_targets(boundary)).array() - 0.5).abs().maxCoeff() < 1e-3);
}

TEST_CASE("integrals stay accurate into the very tip of the wedge of a 30 degree hole") {
  const Boundary boundary(
      mesh::mesh_plate(test::endwall(mesh::HoleShape::round), {}, mesh::Holes::open),
      GENERATE(Order::constant, Order::quadratic));
  const Vec3 tip{-0.01, 0, 0};
  const Vec3 bisector{-std::cos(15 * degree), 0, -std::sin(15 * degree)};
  for (const double reach : {1e-2, 1e-3, 1e-5, 1e-8}) {
    const Target inside{tip + reach * bisector, 0, {0, 0, 1}};
    const Target outside{inside.point + Vec3{0, 0, reach / 2}};
    CHECK(solid_angles(boundary, {inside})[0] == Approx(1).margin(2e-5));
    CHECK(solid_angles(boundary, {outside})[0] == Approx(0).margin(2e-5));
    CHECK(reach * solid_angles(boundary, {inside}, Response::flux)[0] == Approx(0).margin(2e-4));
  }
}

TEST_CASE("the single layer of a square at its centre has its closed form") {
  mesh::SurfaceMesh square{.surfaces = {"face"}};
  const double b = GENERATE(1.0, 0.05);
  mesh::add_lattice(
      square, {{{-1, -b}, {-1, 0}, {-1, b}}, {{0, -b}, {0, 0}, {0, b}}, {{1, -b}, {1, 0}, {1, b}}},
      false, 0, 0);
  const Boundary boundary(square, Order::constant);
  const double exact = (std::asinh(b) + b * std::asinh(1 / b)) / pi;
  CHECK(layers_at(boundary, node_targets(boundary), Response::potential).single(0, 0) ==
        Approx(exact).epsilon(1e-9));
}

TEST_CASE("each block of a slotted plate closes on its own, even where extensions overlap") {
  Random random(5);
  for (int draw = 0; draw < 6; ++draw) {
    mesh::Geometry geometry{2, mesh::Plate{{-0.1, -0.015}, {0.2, 0}}};
    for (const double x : {0.09, 0.0}) {
      geometry.holes.push_back({"slot",
                                mesh::HoleShape::slot,
                                {x},
                                random.uniform(0.002, 0.008),
                                random.uniform(25, 90) * degree});
    }
    const auto holes = draw % 2 == 0 ? mesh::Holes::open : mesh::Holes::filled;
    const Boundary boundary(mesh::mesh_slotted_plate(geometry, {}, holes), Order::quadratic);
    CHECK(boundary.mesh().elements.back().body == 2);
    CHECK((solid_angles(boundary, node_targets(boundary)).array() - 0.5).abs().maxCoeff() < 1e-7);
  }
}

TEST_CASE("every instruction set that this processor has gives the same integrals") {
  mesh::SurfaceMesh circle;
  test::add_circle(circle, {}, 1, 12);
  const Boundary boundary(GENERATE(0, 1) == 0 ? test::sphere(2) : circle, Order::quadratic);
  const Response response = GENERATE(Response::potential, Response::flux);
  const std::vector<Target> targets{{{0.2, 0.1}, 0, {1, 0}}, {{0.7, 0.7}, 0, {0, 1}}};
  const Layers widest = layers_at(boundary, targets, response);
  for (const auto instruction_set : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(instruction_set);
    const Layers layers = layers_at(boundary, targets, response);
    hwy::SetSupportedTargetsForTest(0);
    CHECK((layers.single - widest.single).norm() < 1e-11 * widest.single.norm());
    CHECK((layers.dipole - widest.dipole).norm() < 1e-11 * widest.dipole.norm());
  }
}
