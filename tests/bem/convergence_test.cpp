#include <omp.h>

#include <catch2/catch.hpp>

#include "bem/error_estimate.hpp"
#include "bem/interior.hpp"
#include "bem/solver.hpp"
#include "core/random.hpp"
#include "mesh/surface/slotted_plate.hpp"
#include "tests/support/shapes.hpp"

using namespace wallflux;
using namespace wallflux::bem;

namespace {

/// The field of a source outside the body.
struct Harmonic {
  Vec3 pole;
  int dimension = 3;

  double potential(const Vec3& x) const {
    return dimension == 3 ? 1 / distance(x, pole) : -std::log(distance(x, pole));
  }
  Vec3 flux(const Vec3& x) const { return (x - pole) / std::pow(distance(x, pole), dimension); }
};

struct Solved {
  std::shared_ptr<const Boundary> boundary;
  Fields fields;
  double error = 0;  ///< Of the unknowns at the nodes, relative, in the L2 norm.
};

Solved solve_for(const Harmonic& exact, const mesh::SurfaceMesh& mesh, Order order,
                 Condition condition) {
  const auto boundary = std::make_shared<const Boundary>(mesh, order);
  Vector data(boundary->size());
  Vector unknowns(boundary->size());
  Vector weights(boundary->size());
  for (int i = 0; i < boundary->size(); ++i) {
    const Node& node = boundary->nodes()[i];
    const double u = exact.potential(node.point);
    const double q = dot(exact.flux(node.point), node.normal);
    data[i] = condition.fixed ? u : q - condition.robin * u;
    unknowns[i] = condition.fixed ? q : u;
    weights[i] = std::sqrt(node.area);
  }
  Timing timing;
  const Fields fields =
      Solver(boundary, std::vector(boundary->size(), condition), {}, timing).solve(data);
  const Vector error = (condition.fixed ? fields.flux : fields.potential) - unknowns;
  return {boundary, fields,
          error.cwiseProduct(weights).norm() / unknowns.cwiseProduct(weights).norm()};
}

}  // namespace

TEST_CASE("errors on a sphere fall at the order of the elements") {
  const bool triangles = GENERATE(false, true);
  const auto [order, condition, expected] =
      GENERATE(table<Order, Condition, double>({{Order::constant, {true, 0}, 1},
                                                {Order::constant, {false, 2}, 1.75},
                                                {Order::quadratic, {true, 0}, 2},
                                                {Order::quadratic, {false, 2}, 3}}));
  std::vector<double> errors;
  for (const int count : {1, 2}) {
    mesh::SurfaceMesh mesh = test::sphere(count * (order == Order::constant ? 8 : 2));
    if (triangles) {
      mesh::split_quadrilaterals(mesh);
    }
    errors.push_back(solve_for({{1.5, 1.2, 1.4}}, mesh, order, condition).error);
  }
  CAPTURE(triangles, order, condition.fixed, errors);
  CHECK(std::log2(errors[0] / errors[1]) > expected);
}

TEST_CASE("errors on a circle fall at the order of the elements") {
  const auto [order, expected] =
      GENERATE(table<Order, double>({{Order::constant, 1.9}, {Order::quadratic, 2.9}}));
  const Condition condition = GENERATE(Condition{true, 0}, Condition{false, 2});
  std::vector<double> errors;
  for (const int count : {96, 192}) {
    mesh::SurfaceMesh mesh;
    test::add_circle(mesh, {}, 1, count);
    errors.push_back(solve_for({{1.5, 1.2}, 2}, mesh, order, condition).error);
  }
  CAPTURE(order, condition.fixed, errors);
  CHECK(std::log2(errors[0] / errors[1]) > expected);
}

TEST_CASE("a sink in a sphere at a fixed temperature matches its image solution") {
  const Vec3 sink{0.3, -0.2, 0.25};
  const Vec3 image = sink / dot(sink, sink);
  const auto boundary = std::make_shared<const Boundary>(test::sphere(7), Order::quadratic);
  Timing timing;
  const Solver solver(boundary, std::vector(boundary->size(), Condition{true}), {{sink}}, timing);
  const Fields fields = solver.solve(Vector::Zero(boundary->size()), Vector::Constant(1, -1));
  double heat_rate = 0;
  for (int i = 0; i < boundary->size(); ++i) {
    const Node& node = boundary->nodes()[i];
    const double poisson =
        (1 - dot(sink, sink)) / (4 * pi * std::pow(distance(node.point, sink), 3));
    REQUIRE(fields.flux(i, 0) == Approx(-poisson).epsilon(5e-3));
    heat_rate += node.area * fields.flux(i, 0);
  }
  CHECK(heat_rate == Approx(-1).epsilon(1e-5));
  const Vec3 point{-0.4, 0.1, 0.5};
  const double exact =
      (1 / (norm(sink) * distance(point, image)) - 1 / distance(point, sink)) / (4 * pi);
  CHECK(values_inside(*boundary, solver.sources(), fields, {{point}})[0].potential ==
        Approx(exact).epsilon(1e-4));
}

TEST_CASE("an eccentric annulus conducts as its shape factor says") {
  mesh::SurfaceMesh mesh;
  test::add_circle(mesh, {}, 1, 48);
  test::add_circle(mesh, {0.45, 0}, -0.4, 32);
  const auto boundary = std::make_shared<const Boundary>(mesh, Order::quadratic);
  Vector data(boundary->size());
  for (int i = 0; i < boundary->size(); ++i) {
    data[i] = boundary->surface_of(i);
  }
  Timing timing;
  const Fields fields =
      Solver(boundary, std::vector(boundary->size(), Condition{true}), {}, timing).solve(data);
  double heat_rate = 0;
  for (int i = 0; i < boundary->size(); ++i) {
    heat_rate += (1 - data[i]) * boundary->nodes()[i].area * fields.flux(i, 0);
  }
  CHECK(heat_rate == Approx(2 * pi / std::acosh((1 + 0.16 - 0.45 * 0.45) / 0.8)).epsilon(2e-5));
}

TEST_CASE("temperature and flux stay right from the interior up to the wall of a hole") {
  const Harmonic exact{{0.01, 0.02, 0.05}};
  const mesh::Geometry geometry = test::endwall(mesh::HoleShape::round);
  const Solved solved = solve_for(exact, mesh::mesh_plate(geometry, {}, mesh::Holes::open),
                                  Order::quadratic, {false, 30});
  Random random(6);
  std::vector<Target> points;
  const std::vector<int> wall = mesh::elements_of(solved.boundary->mesh(), 3);
  for (int draw = 0; draw < 60; ++draw) {
    // On the edge between two elements, where the jump is.
    const mesh::Patch& patch = solved.boundary->patches()[wall[12 + random.index(96)]];
    const mesh::Local at{random.uniform(-1, 1), 1};
    points.push_back({patch.point(at) - std::pow(10, random.uniform(-9, -3.3)) * patch.normal(at)});
  }
  const std::vector<FieldValue> values = values_inside(*solved.boundary, {}, solved.fields, points);
  for (std::size_t p = 0; p < points.size(); ++p) {
    const Vec3 flux = exact.flux(points[p].point);
    CHECK(values[p].potential == Approx(exact.potential(points[p].point)).epsilon(3e-4));
    CHECK(distance(values[p].flux, flux) < 0.03 * norm(flux));
  }
  CHECK(bodies_at(*solved.boundary, {{0.02, 0, -0.01}, {0, 0, -0.001}}) == std::vector{0, -1});
}

TEST_CASE("the adjoint is the transpose of the solve, at any thread count") {
  const auto boundary = std::make_shared<const Boundary>(test::sphere(2), Order::quadratic);
  Random random(7);
  std::vector<Condition> conditions(boundary->size());
  for (Condition& condition : conditions) {
    condition = {random.uniform() < 0.3, random.uniform()};
  }
  const Matrix draws = Matrix::NullaryExpr(boundary->size(), 3, [&] { return random.normal(); });
  const int threads = omp_get_max_threads();
  Timing timing;
  omp_set_num_threads(1);
  const Fields fields = Solver(boundary, conditions, {}, timing).solve(draws.col(0));
  omp_set_num_threads(3);
  const Matrix back =
      Solver(boundary, conditions, {}, timing).adjoint({draws.col(1), draws.col(2)});
  omp_set_num_threads(threads);
  CHECK(back.col(0).dot(draws.col(0)) ==
        Approx(draws.col(1).dot(fields.potential.col(0)) + draws.col(2).dot(fields.flux.col(0)))
            .epsilon(1e-10));
}

TEST_CASE("the estimate of the discretisation error is sharp in 2D and of the right size in 3D") {
  // The mean potential on a cooled wall: as solved, and its estimated error.
  const auto on_wall = [](const mesh::SurfaceMesh& mesh) {
    const auto boundary = std::make_shared<const Boundary>(mesh, Order::quadratic);
    std::vector<Condition> conditions(boundary->size(), {false, 20});
    Vector data = Vector::Constant(boundary->size(), -20);
    Vector weights = Vector::Zero(boundary->size());
    for (const int node : boundary->nodes_of(mesh::elements_of(mesh, 3))) {
      conditions[node].robin = 100;
      data[node] = 0;
      weights[node] = boundary->nodes()[node].area;
    }
    Timing timing;
    const Solver solver(boundary, conditions, {}, timing);
    const Fields fields = solver.solve(data);
    return std::pair(weights.dot(fields.potential.col(0)),
                     weights.dot(ErrorEstimator(solver)(fields).potential.col(0)));
  };
  const auto effectivity = [&](const auto& mesher, const mesh::Geometry& geometry, double fine) {
    const auto [coarse, estimate] = on_wall(mesher(geometry, mesh::MeshOptions{0.5}));
    return estimate / (on_wall(mesher(geometry, mesh::MeshOptions{fine})).first - coarse);
  };
  const mesh::Geometry slot{
      2, mesh::Plate{{-0.1, -0.015}, {0.1, 0}}, {{"slot", mesh::HoleShape::slot, {}, 0.005, 0.6}}};
  CHECK(
      effectivity([](const auto& g, auto o) { return mesh_slotted_plate(g, o, mesh::Holes::open); },
                  slot, 3) == Approx(1).margin(0.2));
  const double square =
      effectivity([](const auto& g, auto o) { return mesh_plate(g, o, mesh::Holes::open); },
                  test::endwall(mesh::HoleShape::square, 90), 1);
  CHECK(std::abs(std::log(std::abs(square))) < std::log(6));
}
