#include <catch2/catch.hpp>

#include "core/matrix.hpp"
#include "core/property.hpp"
#include "core/random.hpp"

using namespace wallflux;

TEST_CASE("a property interpolates, holds its ends and inverts its integral") {
  const Property k({{300, 10}, {400, 20}, {600, 15}});
  CHECK(k(350) == Approx(15));
  CHECK(k(100) == 10);
  CHECK(k(900) == 15);
  CHECK(k.integral(600) == Approx(1500 + 3500));
  CHECK_FALSE(k.covers(601));
  Random random(1);
  for (int draw = 0; draw < 100; ++draw) {
    const double temperature = random.uniform(100, 900);
    CHECK(k.inverse_integral(k.integral(temperature)) == Approx(temperature).epsilon(1e-12));
  }
}

TEST_CASE("normal draws have the moments of a normal distribution") {
  Random random(2);
  const int count = 100000;
  double second = 0;
  double fourth = 0;
  for (int draw = 0; draw < count; ++draw) {
    const double x = random.normal();
    second += x * x / count;
    fourth += x * x * x * x / count;
  }
  CHECK(second == Approx(1).margin(0.02));
  CHECK(fourth == Approx(3).margin(0.1));
}

TEST_CASE("a QR decomposition is orthonormal and triangular, across its blocks of columns") {
  Random random(4);
  const Index columns = GENERATE(0, 1, 31, 32, 33, 64, 75);
  const Index rows = columns + GENERATE(0, 40);
  const Matrix a = Matrix::NullaryExpr(rows, columns, [&] { return random.normal(); });
  const Qr parts = qr(a);
  CHECK((parts.q * parts.r - a).norm() < 1e-11);
  CHECK((parts.q.transpose() * parts.q - Matrix::Identity(columns, columns)).norm() < 1e-12);
  CHECK(parts.r.isUpperTriangular());
  CHECK(triangular_factor(a) == parts.r);
}

TEST_CASE("decompositions multiply back to their matrix") {
  Random random(3);
  const Matrix a = Matrix::NullaryExpr(9, 5, [&] { return random.normal(); });
  const Matrix gram = a.transpose() * a;
  const auto same = [](const Matrix& x, const Matrix& y) { return (x - y).norm() < 1e-11; };
  const Svd s = svd(a);
  CHECK(same(s.left * s.values.asDiagonal() * s.right.transpose(), a));
  const Qr f = qr(a);
  CHECK(same(f.q * f.r, a));
  const SymmetricEigen e = symmetric_eigen(gram);
  CHECK(same(e.values, s.values.cwiseAbs2()));
  CHECK(same(gram * e.vectors, e.vectors * e.values.asDiagonal()));
  const Matrix r = cholesky(gram);
  const Matrix identity = Matrix::Identity(5, 5);
  CHECK(same(solve_upper(r, solve_upper_transposed(r, gram)), identity));
  CHECK(same(solve(gram, gram), identity));
  CHECK(same(least_squares(a, a), identity));
  CHECK_THROWS_AS(cholesky(-gram), std::domain_error);
}

TEST_CASE("a large band is solved strip by strip, either way round and with pivots") {
  const Index size = 1100;
  Random random(8);
  const auto draws = [&](Index rows, Index columns) {
    return Matrix(Matrix::NullaryExpr(rows, columns, [&] { return random.normal(); }));
  };
  Matrix band = draws(size, size);
  for (Index i = 0; i < band.size(); ++i) {
    band(i) *= std::abs(i / size - i % size) < 250 ? 1 : 0;
  }
  const Matrix x = draws(size, GENERATE(1, 40));
  const Lu factors(band);
  CHECK((factors.solve(band * x) - x).norm() < 1e-8 * x.norm());
  CHECK((factors.solve_transposed(band.transpose() * x) - x).norm() < 1e-8 * x.norm());
}
