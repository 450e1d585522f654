#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "inverse/common/posterior.hpp"
#include "inverse/common/prior.hpp"
#include "inverse/common/smooth_field.hpp"

using namespace wallflux;
using namespace wallflux::inverse;

TEST_CASE("the posterior of one reading is the textbook weighted mean") {
  const Posterior result = posterior(Matrix::Constant(1, 1, 2), Matrix::Constant(1, 1, 3));
  CHECK(result.gain(0, 0) == Approx(2 * 9.0 / (1 + 4 * 9)));
  CHECK(square(result.root(0, 0)) == Approx(1 / (4 + 1 / 9.0)));
  CHECK(result.resolved == Approx(36.0 / 37));
}

TEST_CASE("the marginal likelihood finds the amplitude that made the data") {
  const int count = 150;
  Random random(4);
  const Vector data = Vector::NullaryExpr(count, [&] { return 100 * 0.3 * random.normal(); });
  PriorFamily family{Vector::Zero(count), {{0, {Matrix::Identity(count, count)}}}};
  const Matrix sensitivity = 100 * Matrix::Identity(count, count);
  const PriorChoice choice = choose_prior(sensitivity, data, family);
  CHECK(choice.amplitude == Approx(0.3).epsilon(0.15));
  CHECK(choice.root.diagonal[0] == Approx(0.3).epsilon(0.15));
  CHECK_FALSE(choice.at_greatest_amplitude);
  family.greatest_amplitude = 0.1;
  CHECK(choose_prior(sensitivity, data, family).at_greatest_amplitude);
}

TEST_CASE("data that say nothing do not pass a field for uniform") {
  const PriorFamily family{.fixed = Vector::Zero(1),
                           .blocks = {{0, {Matrix::Identity(1, 1)}}},
                           .greatest_amplitude = 1,
                           .usual_amplitude = 1};
  // The variance is sum(a^4) / sum(a^2), over a^2 = 1, r, r^2 ... with r = 10^-0.2.
  const double deviation =
      choose_prior(Matrix::Zero(1, 1), Vector::Zero(1), family).root.diagonal[0];
  CHECK(deviation * deviation == Approx(1 / (1 + std::pow(10, -0.2))).epsilon(1e-3));
}

TEST_CASE("modes are orthonormal and their covariance gives back the Matern correlation") {
  std::vector<Vec3> points;
  for (int i = 0; i <= 100; ++i) {
    points.push_back({i / 100.0, 0, 0});
  }
  const SmoothField field(points, std::vector<double>(points.size(), 1));
  const Matrix modes = field.modes(20);
  CHECK((modes.transpose() * field.weights().asDiagonal() * modes).isIdentity(1e-10));
  const Matrix correlation = modes * field.covariances(modes, {{0.5, 0.5}})[0] * modes.transpose();
  const double s = std::sqrt(3.0) * 0.4 / 0.5;
  CHECK(correlation(30, 70) == Approx((1 + s) * std::exp(-s)).margin(2e-3));
  CHECK(correlation(50, 50) == Approx(1).margin(2e-3));
}
