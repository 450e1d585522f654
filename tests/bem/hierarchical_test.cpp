#include <omp.h>

#include <catch2/catch.hpp>

#include "bem/dense_system.hpp"
#include "bem/field_operator.hpp"
#include "bem/hierarchical/compressed_matrix.hpp"
#include "bem/hierarchical/hierarchical_system.hpp"
#include "core/constants.hpp"
#include "mesh/surface/plate_surface.hpp"
#include "mesh/surface/slotted_plate.hpp"

using namespace wallflux;
using namespace wallflux::bem;

namespace {

/// A long plate with an inclined hole, or in 2D the three blocks between two slots.
Boundary plate(int dimension) {
  using mesh::HoleShape;
  if (dimension == 2) {
    return {
        mesh::mesh_slotted_plate({.dimension = 2,
                                  .plate = mesh::Plate{{-0.1, -0.02}, {0.2, 0}},
                                  .holes = {{"a", HoleShape::slot, {0, 0}, 0.005, 45 * degree},
                                            {"b", HoleShape::slot, {0.06, 0}, 0.005, 30 * degree}}},
                                 {4}, mesh::Holes::open),
        Order::quadratic};
  }
  return {mesh::mesh_plate({.plate = mesh::Plate{{-0.1, -0.04, -0.02}, {0.6, 0.04, 0}},
                            .holes = {{"a", HoleShape::round, {}, 0.01, 45 * degree}}},
                           {0.8}, mesh::Holes::open),
          Order::quadratic};
}

/// The field of a source above the plate, and its flux along a direction.
std::pair<double, double> harmonic(int dimension, const Vec3& point, const Vec3& direction) {
  const Vec3 offset = point - (dimension == 2 ? Vec3{0.03, 0.08, 0} : Vec3{0.03, 0.01, 0.15});
  const double r = norm(offset);
  return {dimension == 2 ? -std::log(r) : 1 / r, dot(offset, direction) / std::pow(r, dimension)};
}

Fields harmonic_fields(const Boundary& boundary) {
  Fields fields{Matrix(boundary.size(), 1), Matrix(boundary.size(), 1), Matrix(0, 1)};
  for (int i = 0; i < boundary.size(); ++i) {
    const Node& node = boundary.nodes()[i];
    std::tie(fields.potential(i, 0), fields.flux(i, 0)) =
        harmonic(boundary.mesh().dimension, node.point, node.normal);
  }
  return fields;
}

double relative(const Matrix& found, const Matrix& exact) {
  return (found - exact).norm() / exact.norm();
}

}  // namespace

TEST_CASE("a hierarchical system finds a harmonic field, and agrees with the full matrices") {
  const int dimension = GENERATE(2, 3);
  const Boundary boundary = plate(dimension);
  const Fields exact = harmonic_fields(boundary);
  std::vector<Condition> conditions;
  Matrix data(boundary.size(), 1);
  Matrix unknowns(boundary.size(), 1);
  for (int i = 0; i < boundary.size(); ++i) {
    const int surface = boundary.surface_of(i);
    const Condition condition{surface == mesh::side_surface,
                              surface == mesh::top_surface ? 30.0 : 0};
    conditions.push_back(condition);
    data(i, 0) = condition.fixed ? exact.potential(i, 0)
                                 : exact.flux(i, 0) - condition.robin * exact.potential(i, 0);
    unknowns(i, 0) = condition.fixed ? exact.flux(i, 0) : exact.potential(i, 0);
  }
  Timing timing;
  const HierarchicalSystem system(boundary, conditions, timing);
  CHECK(relative(system.solve(system.apply_data(data, Transposed::no), Transposed::no), unknowns) <
        1e-2);

  CHECK(system.compression_error() < 3e-4);
  if (dimension == 3) {
    CHECK(system.compression_error() > 1e-6);  // More than rounding: blocks were compressed.
  }

  const DenseSystem dense(boundary, conditions, timing);
  Matrix columns(boundary.size(), 100);
  for (Index i = 0; i < columns.size(); ++i) {
    columns(i) = std::sin(static_cast<double>(i * i % 1009));
  }
  for (const Transposed way : {Transposed::no, Transposed::yes}) {
    CHECK(relative(system.apply_data(columns, way), dense.apply_data(columns, way)) < 1e-4);
    CHECK(relative(system.solve(columns, way), dense.solve(columns, way)) < 1e-3);
  }
}

TEST_CASE("compression is the same at any thread count, and its check sees a wrong entry") {
  const Boundary boundary = plate(3);
  const std::vector<int> nodes = nodes_by_body(boundary)[0];
  LayerEntries entries{&boundary, Response::potential, node_targets(boundary)};
  for (const int node : nodes) {
    entries.columns.push_back({node, 0, 1});
  }
  const Clusters clusters = clusters_of(boundary, nodes);
  const Matrix ones = Matrix::Ones(boundary.size(), 1);
  const int threads = omp_get_max_threads();
  omp_set_num_threads(1);
  const CompressedMatrix alone(clusters, clusters, entries, 1e-4);
  omp_set_num_threads(3);
  const Matrix sums = CompressedMatrix(clusters, clusters, entries, 1e-4).times(ones, false);
  omp_set_num_threads(threads);
  CHECK(relative(sums, alone.times(ones, false)) < 1e-6);
  CHECK((sums.array() - 0.5).abs().maxCoeff() < 1e-3);  // Half of all directions lead inwards.
  CHECK(alone.root().stored_entries() < 0.7 * square(boundary.size()));
  CHECK(alone.error_against(entries) < 1e-3);
  entries.diagonal.assign(nodes.size(), 0.01);
  CHECK(alone.error_against(entries) > 1e-2);
}

TEST_CASE("compression that stays inaccurate is refined once and then refused") {
  std::vector<double> tried;
  compress_until_accurate([&](double tolerance) { return 100 * tried.emplace_back(tolerance); });
  CHECK(tried.size() == 2);
  CHECK_THROWS_WITH(compress_until_accurate([](double) { return missing; }),
                    Catch::Contains("compressed"));
}

TEST_CASE("a field operator gives the field inside, in full and compressed") {
  const int dimension = GENERATE(2, 3);
  const Response response = GENERATE(Response::potential, Response::flux);
  const Boundary boundary = plate(dimension);
  std::vector<Target> targets;
  Matrix exact(600, 1);
  for (int i = 0; i < exact.rows(); ++i) {
    const double x = 0.07 + 2e-4 * i;
    const double depth = -0.01 + 0.005 * std::sin(i);
    const Vec3 point =
        dimension == 2 ? Vec3{x, depth, 0} : Vec3{3 * x, 0.03 * std::cos(3 * i), depth};
    targets.push_back({point, dimension == 2 ? 2 : 0, {0.6, 0.8, 0}});
    const auto [potential, flux] = harmonic(dimension, point, targets.back().direction);
    exact(i, 0) = response == Response::potential ? potential : flux;
  }
  const Fields fields = harmonic_fields(boundary);
  const Matrix full = FieldOperator(boundary, targets, response, {})(fields);
  CHECK(relative(full, exact) < 5e-3);
  CHECK(relative(FieldOperator(boundary, targets, response, {}, 0)(fields), full) < 2e-3);
}
