#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "fem/coarsening.hpp"
#include "fem/sensitivity.hpp"
#include "fem/steady_start.hpp"
#include "fem/wall_history.hpp"
#include "tests/support/insulated_slab.hpp"

using namespace wallflux;
using namespace wallflux::fem;

namespace {

enum PlateSurface { top, bottom };
enum TubeSurface { outer, inner };

mesh::Geometry plate(int dimension, const Vec3& corner) {
  return {dimension, mesh::Plate{{}, corner}};
}

/// Insulated steel at 300 K.
Problem make_problem(const mesh::Geometry& geometry, const mesh::VolumeMeshOptions& options,
                     double duration, int steps) {
  Problem problem{std::make_shared<Elements>(make_volume_mesh(geometry, options)),
                  {{{15, 3.75e6}}}};
  problem.conditions.resize(problem.elements->surfaces.size());
  problem.initial = Vector::Constant(problem.elements->nodes(), 300);
  problem.times = {0, duration / steps, steps};
  return problem;
}

Sparse sampler_at(const Problem& problem, const std::vector<Vec3>& points) {
  const auto locator = mesh::SimplexLocator::of_cells(problem.elements->mesh);
  std::vector<mesh::SimplexPlace> places;
  for (const Vec3& point : points) {
    places.push_back(locator.nearest(point));
  }
  return problem.elements->node_sampler(places);
}

Vector history_at(const Problem& problem, const Vec3& point) {
  return sampler_at(problem, {point}).times_each(Solver(problem, 1e-7).run().levels).transpose();
}

template <typename Field>
Vector at_nodes(const Problem& problem, Field field) {
  Vector values(problem.elements->nodes());
  for (Index i = 0; i < values.size(); ++i) {
    values[i] = field(problem.elements->mesh.points[i]);
  }
  return values;
}

/// The rms error of the nodes at the end.
template <typename Field>
double final_error(const Problem& problem, Field exact) {
  const Vector error = Solver(problem, 1e-7).run().levels.rightCols(1) - at_nodes(problem, exact);
  return std::sqrt(error.dot(problem.elements->bodies[0].mass.times(error)) /
                   problem.elements->bodies[0].volume);
}

/// A hot tube with every nonlinear term, as its section.
Problem quenched_tube(double refinement, int steps) {
  Problem problem =
      make_problem({.tube = mesh::Tube{0.1, 0.01, 0.014}}, {refinement, 0.01, 0, 1}, 20, steps);
  problem.solid.bodies[0] = {Property({{250, 13}, {950, 24}}),
                             Property({{250, 3.6e6}, {950, 4.8e6}})};
  problem.initial.setConstant(800);
  problem.conditions[outer] = {
      .h = 10, .fluid_temperature = 300, .emissivity = 0.9, .surroundings_temperature = 300};
  return problem;
}

void add_coolant(Problem& problem, const std::vector<CoolantPath>& paths) {
  problem.conditions[inner] = {
      .h = 300,
      .fluid_temperature = 300,
      .coolant = std::make_shared<CoolantNetwork>(*problem.elements, inner, paths),
      .capacity_rate = 1000 * paths[0].mass_flow};
}

}  // namespace

TEST_CASE("NAFEMS T3: a bar with a sinusoidal end temperature") {
  Problem problem = make_problem(plate(1, {0.1}), {.skin_depth = 0.004}, 32, 128);
  problem.solid.bodies[0] = {35, 440.5 * 7200};
  problem.initial.setConstant(zero_celsius);
  std::vector<Property::Row> sine;
  for (int i = 0; i <= 3200; ++i) {
    sine.emplace_back(0.01 * i, zero_celsius + 100 * std::sin(pi * 0.01 * i / 40));
  }
  problem.conditions[top].temperature = Property(sine);
  problem.conditions[bottom].temperature = zero_celsius;
  CHECK(history_at(problem, {0.08})[128] - zero_celsius == Approx(36.60).margin(0.01));
}

TEST_CASE("a triangular pulse of flux follows its closed form, at second order in time") {
  const int dimension = GENERATE(1, 2, 3);
  const test::InsulatedSlab slab;
  Vec3 corner{0.002, 0.002, 0.002};
  corner[dimension - 1] = slab.thickness;
  Vec3 sensor = 0.3 * corner;
  for (int axis = dimension; axis < 3; ++axis) {
    sensor[axis] = 0;
  }
  const auto worst_error = [&](int steps) {
    Problem problem = make_problem(plate(dimension, corner), {2, 0.004, 4e-4}, 30, steps);
    problem.conditions[top].flux = Property({{0, 0}, {10, -1e5}, {20, 0}});
    const Vector found = history_at(problem, sensor);
    double worst = 0;
    for (int level = 0; level <= steps; level += steps / 15) {
      const double exact = 300 + 1e5 * slab.triangle(0.007, problem.times.time(level), 10);
      worst = std::max(worst, std::abs(found[level] - exact));
    }
    return worst;
  };
  const double fine = worst_error(60);
  CHECK(fine < 0.004);  // K, of a rise of 27 K
  if (dimension == 1) {
    CHECK(std::log2(worst_error(30) / fine) == Approx(2).margin(0.25));
  }
}

TEST_CASE("quadratic elements converge at third order or better") {
  const int dimension = GENERATE(1, 2, 3);
  const auto wave = [](const Vec3& p) {
    return std::cos(pi * p.x / 0.01) * std::cos(pi * p.y / 0.01) * std::cos(pi * p.z / 0.01);
  };
  const auto error = [&](double refinement) {
    Problem problem = make_problem(plate(dimension, {0.01, 0.01, 0.01}), {refinement, 0.005}, 0.5,
                                   dimension == 1 ? 400 : 40);
    problem.initial += at_nodes(problem, wave);
    const double decay = std::exp(-dimension * pi * pi * test::InsulatedSlab().fourier(0.5));
    return final_error(problem, [&](const Vec3& p) { return 300 + decay * wave(p); });
  };
  CHECK(std::log2(error(2) / error(4)) > 2.8);
}

TEST_CASE("a cylinder relaxes as its Bessel mode does") {
  const double root = 3.8317059702075125;  // Of J1.
  const auto mode = [&](const Vec3& p) { return std::cyl_bessel_j(0, root * p.y / 0.01); };
  const auto error = [&](double refinement) {
    Problem problem = make_problem(plate(2, {0.003, 0.01}), {refinement, 0.003, 0, 1}, 1, 100);
    problem.initial += at_nodes(problem, mode);
    const double decay = std::exp(-root * root * test::InsulatedSlab().fourier(1));
    return final_error(problem, [&](const Vec3& p) { return 300 + decay * mode(p); });
  };
  CHECK(error(2) < 2e-4);
  CHECK(std::log2(error(1) / error(2)) > 2.7);
}

TEST_CASE("properties that triple follow Kirchhoff's closed form with one factorisation") {
  Problem problem = make_problem(plate(1, {0.01}), {}, 30, 120);
  problem.solid.bodies[0] = {Property({{300, 15}, {500, 45}}),
                             Property({{300, 3.75e6}, {500, 11.25e6}})};
  problem.conditions[top].flux = Property({{0, 0}, {10, -5e5}, {20, 0}});
  const Vector found = history_at(problem, {0.01});
  for (int level = 20; level <= 120; level += 20) {
    const double linear = 5e5 * test::InsulatedSlab().triangle(0, problem.times.time(level), 10);
    CHECK(found[level] == Approx(200 + 100 * std::sqrt(1 + linear / 50)).margin(0.01));
  }
  Solver solver(problem);
  solver.run();
  CHECK(solver.factorisations() == 1);
}

TEST_CASE("a peak of specific heat keeps the energy balance") {
  Problem problem = make_problem(plate(1, {0.01}), {}, 100, 100);
  problem.solid.bodies[0].capacity = Property({{340, 3.75e6}, {350, 3e7}, {360, 3.75e6}});
  problem.conditions[top].flux = Property({{0, -2e5}, {40, -2e5}, {41, 0}});
  // The peak takes as much heat as a rise of 70 K.
  CHECK(history_at(problem, {0})[100] == Approx(300 + 2e5 * 40.5 / 37500 - 70).margin(0.01));
}

TEST_CASE("convection, a heater and radiation follow their closed forms") {
  Problem problem = make_problem(plate(1, {0.01}), {}, 60, 120);
  problem.conditions[top] = {.h = 800, .fluid_temperature = 350, .heater_flux = 4e4};
  CHECK(history_at(problem, {0})[120] ==
        Approx(400 - 100 * test::InsulatedSlab().quench(0.01, 60, 800)).margin(0.001));

  problem.solid.bodies[0].conductivity = 1e6;  // One lump.
  problem.initial.setConstant(1200);
  problem.conditions[top] = {.emissivity = 0.8};
  const double exact =
      std::pow(std::pow(1200, -3) + 3 * 0.8 * stefan_boltzmann * 60 / 37500, -1.0 / 3);
  CHECK(history_at(problem, {0})[120] == Approx(exact).margin(0.002));
}

TEST_CASE("the flux through a surface of imposed temperature is that of a steady tube") {
  Problem problem = make_problem({.tube = mesh::Tube{0.006, 0.01, 0.014}}, {.size = 0.003}, 30, 10);
  problem.conditions[outer].temperature = 400;
  problem.conditions[inner].temperature = 300;
  const Vector flux = wall_history(problem, Solver(problem).run()).flux.rightCols(1);
  CHECK(problem.elements->mean(inner, flux) ==
        Approx(1500 / (0.005 * std::log(1.4))).epsilon(1e-3));
  CHECK(problem.elements->mean(outer, flux) ==
        Approx(-1500 / (0.007 * std::log(1.4))).epsilon(1e-3));
}

TEST_CASE("a coolant warms exponentially along a wall of uniform temperature") {
  Problem problem = quenched_tube(2, 1);
  add_coolant(problem, {{{{0}, {0.1}}, 0.0005}});
  const Vector fluid =
      problem.elements->on(inner, boundary_state(problem, problem.initial, 0, {}).fluid);
  const std::vector<Vec3> points = problem.elements->points(inner);
  for (Index i = 0; i < fluid.size(); ++i) {
    CHECK(fluid[i] ==
          Approx(800 - 500 * std::exp(-300 * pi * 0.01 * points[i].x / 0.5)).margin(1.5));
  }
}

TEST_CASE("branches take their flow from a path, and mix in again") {
  const Problem problem = make_problem(plate(3, {0.3, 0.02, 0.001}), {.size = 0.005}, 1, 1);
  const Elements& elements = *problem.elements;
  const CoolantPath main{{{0, 0.005, 0.002}, {0.3, 0.005, 0.002}}, 4};
  const CoolantPath bypass{
      {{0.1, 0.005, 0.002}, {0.1, 0.015, 0.002}, {0.2, 0.015, 0.002}, {0.2, 0.005, 0.002}}, 1};
  const Index slots = elements.surfaces[top].count;
  const Vector fluid = CoolantNetwork(elements, top, {main, bypass})
                           .march(Vector::Constant(slots, 1000), Vector::Zero(slots), 0, 1);
  const std::vector<Vec3> points = elements.points(top);
  const auto at = [&](double x, double y) {
    return fluid[mesh::SimplexLocator::of_cloud(points).nearest({x, y, 0.001}).element];
  };
  // Each half of the width gives 10 W/m.
  CHECK(at(0.05, 0) == Approx(1).epsilon(0.02));
  CHECK(at(0.17, 0.02) - at(0.13, 0.02) == Approx(0.4 / 0.25).epsilon(0.03));
  CHECK(at(0.17, 0) - at(0.13, 0) == Approx(0.4 / 0.75).epsilon(0.03));
  CHECK(at(0.3, 0) == Approx(6).epsilon(1e-9));

  CoolantPath wrong = bypass;
  wrong.mass_flow = 5;
  CHECK_THROWS_WITH(CoolantNetwork(elements, top, {main, wrong}), Catch::Contains("all the flow"));
  wrong = {{bypass.points.rbegin(), bypass.points.rend()}, 1};
  CHECK_THROWS_WITH(CoolantNetwork(elements, top, {main, wrong}), Catch::Contains("upstream"));
  wrong.points.erase(wrong.points.begin());
  CHECK_THROWS_WITH(CoolantNetwork(elements, top, {main, wrong}),
                    Catch::Contains("does not start"));
}

TEST_CASE("the adjoint gradient agrees with finite differences") {
  Problem problem = quenched_tube(1, 8);
  if (GENERATE(true, false)) {
    problem.solid.bodies[0] = {15, 3.75e6};
    problem.conditions[outer].emissivity = 0;
  }
  problem.conditions[2].temperature = 800;
  Random random(7);
  const auto draw = [&](Index rows, Index columns) {
    return Matrix(Matrix::Zero(rows, columns).unaryExpr([&](double) { return random.normal(); }));
  };
  problem.convected = 2e4 * (1 + draw(problem.elements->slots(), 8).array());
  const Sparse sampler = sampler_at(problem, {{0.013, 0.007}, {0.06, 0.0061}});
  const Matrix forcing = draw(2, 9);
  Solver solver(problem, 1e-10);
  const Matrix gradient = solver.gradient(solver.run(true), sampler, forcing);
  for (int trial = 0; trial < 3; ++trial) {
    const Matrix direction = 100 * draw(gradient.rows(), 8);
    const auto value = [&](double sign) {
      Problem moved = problem;
      moved.convected += sign * direction;
      return sampler.times_each(Solver(moved, 1e-10).run().levels).cwiseProduct(forcing).sum();
    };
    CHECK(gradient.cwiseProduct(direction).sum() ==
          Approx((value(1) - value(-1)) / 2).epsilon(1e-5));
  }
}

TEST_CASE("long strides give the derivative by ln h, with the coolant's share") {
  Problem problem = quenched_tube(1, 40);
  add_coolant(problem, {{{{0}, {0.1}}, 0.002}});
  const Elements& elements = *problem.elements;
  const Sparse sampler = sampler_at(problem, {{0.02, 0.007}, {0.09, 0.007}});
  Vector upstream = elements.on_boundary(
      at_nodes(problem, [](const Vec3& p) { return std::exp(-square(p.x / 0.04)); }));
  elements.on(outer, upstream).setZero();
  const Trajectory trajectory = Solver(problem, 1e-8).run();
  const Sensitivity found = log_h_sensitivity(problem, trajectory, sampler, upstream, 10);
  problem.h_pattern = (1e-4 * upstream).array().exp();
  const Matrix change =
      sampler.times_each(Solver(problem, 1e-8).run().levels - trajectory.levels) / 1e-4;
  CHECK(change(1, 40) > 5);  // Downstream, a warmer coolant outweighs the higher h.
  for (const int level : {10, 25, 40}) {
    CHECK((found.at(level) - change.col(level)).norm() < 0.02 * change.col(level).norm());
  }
}

TEST_CASE("a steady start carries surface readings into the solid") {
  Problem problem = make_problem(plate(2, {0.03, 0.01}), {}, 1, 1);
  const auto exact = [](const Vec3& p) {
    return 400 + 5 * std::cos(pi * p.x / 0.03) * std::cosh(pi * p.y / 0.03);
  };
  std::vector<Vec3> points;
  Vector readings(101);
  for (int i = 0; i <= 100; ++i) {
    points.push_back({0.0003 * i, 0.01});
    readings[i] = exact(points.back());
  }
  const Vector found =
      steady_start(problem, sampler_at(problem, points), readings, Vector::Ones(101));
  CHECK((found - at_nodes(problem, exact)).lpNorm<Eigen::Infinity>() < 0.01);
}

TEST_CASE("the estimate of the discretisation error is near the error") {
  Problem fine = make_problem(plate(1, {0.01}), {}, 60, 10);
  fine.conditions[top] = {.h = 800, .fluid_temperature = 400};
  const Trajectory trajectory = Solver(fine).run();
  const Matrix error =
      discretisation_error(fine, trajectory, make_problem(plate(1, {0.01}), {0.5}, 1, 1));
  const Sparse back = sampler_at(fine, {{0}});
  const double exact = 400 - 100 * test::InsulatedSlab().quench(0.01, 60, 800);
  CHECK(back.times(error.col(10))[0] ==
        Approx(back.times(trajectory.levels.col(10))[0] - exact).epsilon(0.15));
}
