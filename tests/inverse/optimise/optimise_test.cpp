#include "inverse/optimise/optimise.hpp"

#include <omp.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>

#include "core/random.hpp"
#include "inverse/optimise/population.hpp"

using namespace wallflux;
using namespace wallflux::inverse;

namespace {

Matrix gaussian(Index rows, Index columns, Random& random) {
  Matrix values(rows, columns);
  std::generate_n(values.data(), values.size(), [&] { return random.normal(); });
  return values;
}

double objective(const LeastSquares& problem, const Vector& x) {
  return (problem.a * x - problem.b).squaredNorm();
}

struct Planted {
  LeastSquares problem;
  Vector x;
  double minimum;
};

/// A problem built round its answer. The residual is chosen so that the gradient vanishes on the
/// free unknowns and points out of the box on the others, which proves that x is the minimiser.
Planted plant(Index n, double condition, double misfit, bool bounded, Random& random) {
  const Matrix left = qr(gaussian(2 * n + 3, n + 1, random)).q;
  Matrix mixing = qr(gaussian(n, n, random)).q;
  for (Index i = 0; i < n; ++i) {
    mixing.row(i) *= std::pow(condition, -static_cast<double>(i) / std::max<double>(n - 1, 1));
  }
  Planted planted{{left.leftCols(n) * mixing}, gaussian(n, 1, random), 0};
  LeastSquares& problem = planted.problem;
  Vector residual = left.col(n);
  if (bounded) {
    problem.lower = Vector::Constant(n, -infinity);
    problem.upper = Vector::Constant(n, infinity);
    Vector gradient = Vector::Zero(n);
    for (Index j = 0; j < n; ++j) {
      const int kind = j == 0 ? 0 : random.index(5);
      if (kind < 3) {
        problem.lower[j] = planted.x[j] - (kind == 0 ? 0 : random.uniform(0.1, 3));
      }
      if (kind == 1 || kind == 2 || kind == 3) {
        problem.upper[j] = planted.x[j] + (kind == 1 ? 0 : random.uniform(0.1, 3));
      }
      gradient[j] = kind == 0 ? random.uniform() : kind == 1 ? -random.uniform() : 0;
    }
    const Vector pressure = solve(mixing.transpose(), gradient);
    residual += left.leftCols(n) * pressure / pressure.norm();
  }
  residual *= misfit * (problem.a * planted.x).norm();
  problem.b = problem.a * planted.x - residual;
  planted.minimum = residual.squaredNorm();
  return planted;
}

bool within_bounds(const LeastSquares& problem, const Vector& x) {
  return problem.lower.size() == 0 ||
         ((x - problem.lower).minCoeff() >= 0 && (problem.upper - x).minCoeff() >= 0);
}

/// y = x0 + x1 t through (0, 6), (1, 5), (2, 7) and (3, 10).
LeastSquares line() {
  LeastSquares problem{Matrix(4, 2), Vector(4)};
  problem.a << 1, 0, 1, 1, 1, 2, 1, 3;
  problem.b << 6, 5, 7, 10;
  return problem;
}

Vector pair(double first, double second) { return Eigen::Vector2d(first, second); }

Optimiser each_method() { return GENERATE(Optimiser::direct, Optimiser::ga, Optimiser::ga_binary); }

}  // namespace

TEST_CASE("every optimiser fits a straight line as the normal equations do") {
  const OptimiserOptions options{each_method()};
  LeastSquares problem = line();
  Vector expected = pair(4.9, 1.4);
  SECTION("without bounds") {}
  SECTION("with the slope held back") {
    problem.upper = pair(infinity, 1);
    expected = pair(5.5, 1);
  }
  SECTION("with the intercept fixed") {
    problem.lower = pair(0, -infinity);
    problem.upper = pair(0, infinity);
    expected = pair(0, 3.5);
  }
  SECTION("with everything fixed") { problem.lower = problem.upper = expected = pair(1, 2); }
  SECTION("with nothing to fit") {
    problem.b.setZero();
    problem.lower = expected = pair(0, 0);
  }
  const Optimum found = minimise(problem, options);
  CHECK((found.x - expected).norm() < 1e-3);
  CHECK(found.minimum == Approx(objective(problem, expected)).epsilon(1e-12));
  CHECK(found.objective == Approx(objective(problem, found.x)).epsilon(1e-12));
  CHECK(found.unique);
}

TEST_CASE("every optimiser reaches a planted minimum, however badly conditioned") {
  const Optimiser method = each_method();
  const bool bounded = GENERATE(false, true);
  Random random(7);
  for (const Index n : {1, 3, 20, 61}) {
    for (const double condition : {1.0, 1e4, 1e8}) {
      for (const double misfit : {1.0, 1e-4, 1e-7}) {
        CAPTURE(method, bounded, n, condition, misfit);
        const auto [problem, x, minimum] = plant(n, condition, misfit, bounded, random);
        const Optimum found = minimise(problem, {method, random.bits()});
        CHECK(within_bounds(problem, found.x));
        CHECK(objective(problem, found.x) / minimum == Approx(1).epsilon(1e-5));
        CHECK(found.minimum / minimum == Approx(1).epsilon(1e-6));
        CHECK(found.gap < 1e-5);
      }
    }
  }
}

TEST_CASE("the genetic algorithm fits 250 unknowns to data without noise") {
  Random random(3);
  const Planted planted = plant(250, 1e8, 0, GENERATE(false, true), random);
  const Optimum found = minimise(planted.problem);
  CHECK(objective(planted.problem, found.x) < 1e-20 * planted.problem.b.squaredNorm());
  CHECK(found.gap < 1e-4);
  CHECK(found.reason == "the population converged");
}

TEST_CASE("the genetic algorithm starts far away, never loses ground and reports a true gap") {
  Random random(4);
  const Planted planted = plant(30, 1e6, 1e-4, GENERATE(false, true), random);
  const Optimum whole = minimise(planted.problem);
  CHECK(whole.history.front() > 1e6 * planted.minimum);
  CHECK(std::ranges::is_sorted(whole.history, std::greater()));
  CHECK(whole.history.back() / whole.objective == Approx(1));
  CHECK(whole.evaluations > std::ssize(whole.history));

  const Optimum cut = minimise(planted.problem, {.generations = 5});
  CHECK(cut.history.size() == 5);
  CHECK(cut.reason == "the limit on generations was reached");
  CHECK(within_bounds(planted.problem, cut.x));
  CHECK(cut.gap > acceptable_gap);
  CHECK(cut.gap == Approx(objective(planted.problem, cut.x) / planted.minimum - 1));
}

TEST_CASE("a seed gives the same bits on any number of threads") {
  const Optimiser method = each_method();
  Random random(5);
  LeastSquares problem{gaussian(1500, 80, random), gaussian(1500, 1, random)};
  if (GENERATE(false, true)) {
    problem.lower = Vector::Zero(80);
  }
  const int usual = omp_get_max_threads();
  omp_set_num_threads(1);
  const Optimum alone = minimise(problem, {method, 9});
  omp_set_num_threads(3);
  const Optimum together = minimise(problem, {method, 9});
  CHECK(omp_get_max_threads() == 3);
  omp_set_num_threads(usual);
  CHECK((alone.x == together.x));
  CHECK(alone.history == together.history);
  CHECK((minimise(problem, {method, 10}).x == alone.x) == (method == Optimiser::direct));
}

TEST_CASE("with every unknown bounded, the binary recipe ends on the best of its 256 levels") {
  LeastSquares problem{Matrix::Identity(3, 3), Eigen::Vector3d(17.2, 199.9, 300)};
  problem.lower = Vector::Zero(3);
  problem.upper = Vector::Constant(3, 255);
  const Optimum found = minimise(problem, {Optimiser::ga_binary});
  CHECK((found.x - Eigen::Vector3d(17, 200, 255)).norm() < 1e-12);
  CHECK(found.gap == Approx((0.2 * 0.2 + 0.1 * 0.1) / (45 * 45)));
  CHECK(found.evaluations == 50 * std::ssize(found.history));
  CHECK(found.reason == "ten restarts brought no improvement");
}

TEST_CASE("dependent columns are reported and give a small minimiser") {
  const OptimiserOptions options{each_method()};
  LeastSquares problem = line();
  problem.a.conservativeResize(4, 5);
  problem.a.col(2) = problem.a.col(1);
  problem.a.rightCols(2).setZero();
  const Optimum found = minimise(problem, options);
  CHECK_FALSE(found.unique);
  CHECK(objective(problem, found.x) == Approx(4.2));
  CHECK(found.x.norm() < 100);
}

TEST_CASE("a population needs nothing but its objective: Himmelblau's function") {
  const auto make = GENERATE(&optimise::real_population, &optimise::narrowing_binary_population);
  const auto himmelblau = [](std::span<const double> genes, std::span<double> objectives) {
    for (std::size_t i = 0; i < objectives.size(); ++i) {
      const double x = genes[2 * i];
      const double y = genes[2 * i + 1];
      objectives[i] = std::pow(x * x + y - 11, 2) + std::pow(x + y * y - 7, 2);
    }
  };
  const auto population = make(himmelblau, {{0, 0}, {5, 5}});
  Random random(6);
  for (int generation = 0; generation < 100; ++generation) {
    population->breed(random);
  }
  CHECK(population->elite()[0] == Approx(3));
  CHECK(population->elite()[1] == Approx(2));
}

TEST_CASE("the optimiser refuses a malformed problem") {
  LeastSquares problem = line();
  OptimiserOptions options;
  SECTION("too few observations") { problem.b = pair(1, 2); }
  SECTION("too many bounds") { problem.lower = Vector::Zero(3); }
  SECTION("not a number") { problem.a(1, 1) = std::nan(""); }
  SECTION("bounds that cross") {
    problem.lower = pair(0, 2);
    problem.upper = pair(1, 1);
  }
  SECTION("negative generations") { options.generations = -1; }
  CHECK_THROWS_AS(minimise(problem, options), std::invalid_argument);
}
