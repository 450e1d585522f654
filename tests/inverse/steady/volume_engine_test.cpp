#include "inverse/volume/volume_engine.hpp"

#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "inverse/steady/problem.hpp"

using namespace wallflux;
using namespace wallflux::inverse;

namespace {

enum PlateSurface { top, bottom, sides };

SteadyProblem meshed(const mesh::Geometry& geometry, const mesh::VolumeMeshOptions& options,
                     fem::Solid solid) {
  const auto elements = std::make_shared<fem::Elements>(make_volume_mesh(geometry, options));
  SteadyProblem problem{boundary_of(elements->mesh), {solid.bodies[0].conductivity, 300}};
  problem.laws.resize(problem.boundary->size());
  problem.volume = {elements, std::move(solid)};
  return problem;
}

void set_laws(SteadyProblem& problem, const std::function<bem::Law(const bem::Node&, int)>& law) {
  for (int node = 0; node < problem.boundary->size(); ++node) {
    problem.laws[node] = law(problem.boundary->nodes()[node], problem.boundary->surface_of(node));
  }
}

struct Solved {
  std::unique_ptr<bem::Engine> engine;
  bem::Fields fields;

  explicit Solved(const SteadyProblem& problem) {
    Timing timing;
    std::vector<bem::Condition> conditions;
    Vector data(problem.boundary->size());
    for (const bem::Law& law : problem.laws) {
      conditions.push_back(law.condition(problem.material, 300));
      data[std::ssize(conditions) - 1] = law.datum(problem.material, conditions.back(), 0);
    }
    engine = make_engine(problem, conditions, {}, timing);
    fields = engine->solve(data, problem.known_strengths());
  }
};

/// The rms over the boundary of the exact temperature less the computed one.
double boundary_error(const SteadyProblem& problem, const bem::Fields& fields,
                      const std::function<double(const Vec3&, int element)>& exact) {
  double squares = 0;
  double area = 0;
  for (int i = 0; i < problem.boundary->size(); ++i) {
    const bem::Node& node = problem.boundary->nodes()[i];
    squares += node.area * square(exact(node.point, node.element) -
                                  problem.material.temperature(fields.potential(i, 0)));
    area += node.area;
  }
  return std::sqrt(squares / area);
}

void check_third_order(const std::function<double(double)>& error_at, double finest) {
  const double coarse = error_at(1);
  const double fine = error_at(2);
  CAPTURE(coarse, fine);
  CHECK(std::log2(coarse / fine) > 2.7);
  CHECK(fine < finest);
}

}  // namespace

TEST_CASE("a wave of flux on a layered wall with a contact converges at third order") {
  // In each layer T = cos(kappa x) (a cosh + b sinh), and the bottom is held at 300 K.
  constexpr double kappa = pi / 0.02;
  constexpr double upper = 0.002;
  constexpr double lower = 0.006;
  constexpr double resistance = 4e-4;
  const auto in_lower = [](double y) { return std::sinh(kappa * y); };
  const double crossing = 20 * kappa * std::cosh(kappa * lower);
  const double start = in_lower(lower) + resistance * crossing;
  const auto in_upper = [&](double y) {
    return start * std::cosh(kappa * (y - lower)) +
           crossing / (2 * kappa) * std::sinh(kappa * (y - lower));
  };
  const double entering =
      2 * kappa * start * std::sinh(kappa * upper) + crossing * std::cosh(kappa * upper);
  const int dimension = GENERATE(2, 3);
  const int up = dimension - 1;
  mesh::Geometry geometry{dimension, mesh::Plate{{}, {0.02, 0.004}}};
  geometry.plate->max[up] = upper + lower;
  geometry.layers = {{"coat", upper}};
  const auto error_at = [&](double refinement) {
    SteadyProblem problem = meshed(
        geometry, {.refinement = refinement, .size = 0.002, .parted = {{"coat", "substrate"}}},
        {{{2}, {20}}, {{{0, 1}, resistance}}});
    set_laws(problem, [&](const bem::Node& node, int surface) {
      return surface == bottom
                 ? bem::Law{300}
                 : bem::Law{.flux =
                                surface == top ? -entering * std::cos(kappa * node.point.x) : 0};
    });
    return boundary_error(problem, Solved(problem).fields, [&](const Vec3& p, int element) {
      const bool coat = problem.volume->mesh().faces[element].body == 0;
      return 300 + std::cos(kappa * p.x) * (coat ? in_upper(p[up]) : in_lower(p[up]));
    });
  };
  check_third_order(error_at, 1e-4 * in_upper(upper + lower));
}

TEST_CASE("a layered tube with a heat source converges at third order") {
  // The outer layer releases heat and is insulated; all of it leaves through the bore.
  constexpr double bore = 0.002;
  constexpr double joint = 0.005;
  constexpr double outside = 0.008;
  constexpr double source = 3e7;
  const double per_radian = source * (square(outside) - square(joint)) / 2;
  const auto exact = [&](double r) {
    const double inner =
        300 + per_radian / (4000 * bore) + per_radian / 15 * std::log(std::min(r, joint) / bore);
    return r <= joint ? inner
                      : inner + source / (2 * 4) *
                                    (square(outside) * std::log(r / joint) -
                                     (square(r) - square(joint)) / 2);
  };
  const bool revolved = GENERATE(true, false);
  mesh::Geometry geometry{.tube = mesh::Tube{0.004, 2 * bore, 2 * outside}};
  geometry.layers = {{"heater", outside - joint}};
  const auto error_at = [&](double refinement) {
    SteadyProblem problem =
        meshed(geometry,
               {.refinement = 1.45 * refinement,  // Two cells in each layer, then four.
                .size = 0.002,
                .radial_axis = revolved ? std::optional(1) : std::nullopt},
               {{{.conductivity = 4, .heat_source = source}, {15}}});
    set_laws(problem, [](const bem::Node&, int surface) {
      return bem::Law{.h = surface == 1 ? 4000.0 : 0, .fluid_temperature = 300};
    });
    const Solved solved(problem);
    CHECK(solved.fields.strengths(0, 0) == Approx(2 * pi * 0.004 * per_radian).epsilon(1e-3));
    return boundary_error(problem, solved.fields,
                          [&](const Vec3& p, int) { return exact(std::hypot(p.y, p.z)); });
  };
  check_third_order(error_at, 1e-3 * (exact(outside) - 300));
}

TEST_CASE("an orthotropic block with turned axes converges at third order") {
  // exp(s / a) cos(t / a) in coordinates scaled by the roots of the conductivities.
  const Vec3 x = normalised({1, 2, 2});
  const Vec3 y = normalised({2, 1, -2});
  const Vec3 z = cross(x, y);
  const Vec3 rising = normalised({1, 0, 1});
  const auto scaled = [&](const Vec3& p) {
    return Vec3{dot(p, x) / std::sqrt(22), dot(p, y) / std::sqrt(9), dot(p, z) / 2} / 0.004;
  };
  const auto exact = [&](const Vec3& p) {
    return 300 + 20 * std::exp(dot(scaled(p), rising)) * std::cos(scaled(p).y);
  };
  const fem::Material material{.conductivity = 9, .axes = {{x, 22}, {y, 9}, {z, 4}}};
  const auto error_at = [&](double refinement) {
    SteadyProblem problem = meshed({3, mesh::Plate{{}, {0.01, 0.01, 0.01}}},
                                   {.refinement = refinement, .size = 0.0034}, {{material}});
    set_laws(problem, [&](const bem::Node& node, int surface) {
      // The flux out is -n . K grad T, which is minus the slope along K n.
      const Vec3 step = 1e-8 * (22 * dot(node.normal, x) * x + 9 * dot(node.normal, y) * y +
                                4 * dot(node.normal, z) * z);
      return surface == bottom
                 ? bem::Law{exact(node.point)}
                 : bem::Law{.flux = (exact(node.point - step) - exact(node.point + step)) / 2e-8};
    });
    return boundary_error(problem, Solved(problem).fields,
                          [&](const Vec3& p, int) { return exact(p); });
  };
  check_third_order(error_at, 0.01);
}

TEST_CASE("the adjoint of finite elements is their transpose, with fixed surfaces and sensors") {
  SteadyProblem problem = meshed({2, mesh::Plate{{}, {0.02, 0.01}}}, {.size = 0.004}, {{{15}}});
  set_laws(problem, [](const bem::Node&, int surface) {
    return surface == bottom ? bem::Law{300} : bem::Law{.h = surface == top ? 900.0 : 0};
  });
  const Solved solved(problem);
  Random random(3);
  const auto draw = [&](Index rows) {
    return Matrix(Matrix::Zero(rows, 1).unaryExpr([&](double) { return random.normal(); }));
  };
  const Index size = problem.boundary->size();
  const Matrix data = draw(size);
  const bem::Fields fields = solved.engine->solve(data);
  const auto probe = solved.engine->probe({{{0.003, 0.004}}, {{0.011, 0.0005}}});
  const Matrix on_sensors = draw(2);
  bem::Fields weights = probe->transposed(on_sensors);
  weights.potential += draw(size);
  weights.flux += 0.01 * draw(size);
  const double forwards = weights.potential.cwiseProduct(fields.potential).sum() +
                          weights.flux.cwiseProduct(fields.flux).sum() +
                          on_sensors.cwiseProduct(probe->read(fields)).sum();
  CHECK(solved.engine->adjoint(weights).cwiseProduct(data).sum() == Approx(forwards).epsilon(1e-9));
}

TEST_CASE("the estimate of the cells' error has the sign and the size of the true one") {
  constexpr double kappa = pi / 0.01;
  const auto [dimension, size] =
      GENERATE(table<int, double>({{2, 0.005}, {2, 0.0025}, {3, 0.005}, {3, 0.0025}}));
  mesh::Geometry geometry{dimension, mesh::Plate{{}, {0.02, 0.01}}};
  geometry.plate->max[dimension - 1] = 0.01;
  SteadyProblem problem = meshed(geometry, {.size = size}, {{{10}}});
  set_laws(problem, [&](const bem::Node& node, int surface) {
    return surface == bottom
               ? bem::Law{300}
               : bem::Law{.flux = surface == top ? -1e4 * std::cos(kappa * node.point.x) : 0};
  });
  const Solved solved(problem);
  const auto amplitude = [&](const bem::Fields& fields) {
    double sum = 0;
    double squares = 0;
    for (const int i :
         problem.boundary->nodes_of(mesh::elements_of(problem.boundary->mesh(), top))) {
      const bem::Node& node = problem.boundary->nodes()[i];
      sum += node.area * std::cos(kappa * node.point.x) * fields.potential(i, 0);
      squares += node.area * square(std::cos(kappa * node.point.x));
    }
    return sum / squares;
  };
  const double error = 1e4 / kappa * std::tanh(kappa * 0.01) - amplitude(solved.fields);
  const double ratio = amplitude(solved.engine->error(solved.fields)) / error;
  CHECK(ratio == Approx(1).margin(0.15));
}
