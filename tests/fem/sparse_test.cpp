#include "fem/sparse.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>
#include <vector>

#include "core/threads.hpp"

using namespace wallflux;

TEST_CASE("many right-hand sides are solved rightly, however the threads share them") {
  // Second differences plus the identity: sin(k x) is an eigenvector, with the value 3 - 2 cos k.
  const int size = 30000;
  std::vector<fem::Sparse::Entry> entries = {{0, 0, 3}};
  for (int i = 1; i < size; ++i) {
    entries.insert(entries.end(), {{i, i, 3}, {i, i - 1, -1}, {i - 1, i, -1}});
  }
  const fem::Sparse matrix(size, size, entries);
  fem::SparseCholesky factor(matrix);
  factor.factorise(matrix);

  const SharedCores cores(GENERATE(1, 2, 3));
  for (const int count : {23, 1, 41}) {
    Matrix waves(size, count);
    Matrix columns(size, count);
    for (int j = 0; j < count; ++j) {
      const double k = std::numbers::pi * 500 * (j + 1) / (size + 1);
      waves.col(j) = Eigen::ArrayXd::LinSpaced(size, k, k * size).sin();
      columns.col(j) = (3 - 2 * std::cos(k)) * waves.col(j);
    }
    factor.solve(columns);
    CHECK((columns - waves).cwiseAbs().maxCoeff() < 1e-9);
  }
}

TEST_CASE("right-hand sides go side by side through the supernodes of a cube") {
  // Seven-point differences: a product of sines is an eigenvector.
  const int side = 14;
  const int size = side * side * side;
  std::vector<fem::Sparse::Entry> entries;
  for (int i = 0; i < size; ++i) {
    entries.push_back({i, i, 6});
    for (const int step : {1, side, side * side}) {
      if (i / step % side > 0) {
        entries.insert(entries.end(), {{i, i - step, -1}, {i - step, i, -1}});
      }
    }
  }
  const fem::Sparse matrix(size, size, entries);
  fem::SparseCholesky factor(matrix);
  factor.factorise(matrix);

  Matrix waves = Matrix::Ones(size, 37);
  Matrix columns = waves;
  for (int j = 0; j < waves.cols(); ++j) {
    double value = 6;
    for (const int step : {1, side, side * side}) {
      const double k = std::numbers::pi * (1 + (j + step) % 11) / (side + 1);
      value -= 2 * std::cos(k);
      for (int i = 0; i < size; ++i) {
        waves(i, j) *= std::sin(k * (1 + i / step % side));
      }
    }
    columns.col(j) = value * waves.col(j);
  }
  factor.solve(columns);
  CHECK((columns - waves).cwiseAbs().maxCoeff() < 1e-11);
}
