#include "inverse/common/marginal.hpp"

#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "inverse/common/prior.hpp"

using namespace wallflux;
using namespace wallflux::inverse;

namespace {

/// Bumps along a line of readings, as the holes of a panel give, and last a column that all feel.
Matrix local_signals(Index rows, Index columns, double height) {
  Matrix signals = Matrix::Ones(rows, columns);
  for (Index j = 0; j + 1 < columns; ++j) {
    const Index middle = j * rows / columns;
    const Eigen::ArrayXd apart = Eigen::ArrayXd::LinSpaced(rows, static_cast<double>(-middle),
                                                           static_cast<double>(rows - 1 - middle));
    signals.col(j) = height * (-apart.abs() / 2).exp();
  }
  return signals;
}

Vector normal_draws(Index count, Random& random) {
  return Vector::NullaryExpr(count, [&] { return random.normal(); });
}

}  // namespace

TEST_CASE("dropping faint signals moves an estimate by a small share of its deviation") {
  const Matrix signals = local_signals(1200, 200, 10);
  Random random(2);
  const Vector data = signals * normal_draws(200, random) + normal_draws(1200, random);
  const Matrix covariance =
      solve(Matrix::Identity(200, 200) + signals.transpose() * signals, Matrix::Identity(200, 200));
  const Vector exact = covariance * Vector(signals.transpose() * data);

  const Marginal marginal(signals, {Vector::Ones(200)});
  CHECK((marginal.signals().array() == 0).count() > signals.size() / 2);
  const Vector missed = marginal.estimate(data) - exact;
  CHECK((missed.array().abs() / covariance.diagonal().array().sqrt()).maxCoeff() < 0.05);
}

TEST_CASE("unknowns beyond the prior are exact") {
  const Vector found =
      Marginal(Matrix::Ones(1, 2), {Vector::Constant(1, 2)}).estimate(Vector::Ones(1));
  CHECK(found[0] == Approx(0.8));
  CHECK(found[1] == 0);
}

TEST_CASE("a choice by blocks finds the amplitude of many walls from a sample of the data") {
  const Matrix sensitivity = local_signals(2400, 601, 100).leftCols(600);
  PriorFamily family{.fixed = Vector::Zero(600), .by_blocks = true};
  for (Index first = 0; first < 600; first += 10) {
    family.blocks.push_back({first, {Matrix::Identity(10, 10)}});
  }
  Random random(6);
  const Vector data =
      sensitivity * Vector(0.2 * normal_draws(600, random)) + normal_draws(2400, random);
  CHECK(weighed_rows(family, 2400).size() == 1200);
  CHECK(choose_prior(sensitivity, data, family).root.diagonal[0] == Approx(0.2).epsilon(0.15));
}
