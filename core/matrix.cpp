#include "core/matrix.hpp"

#include <cblas.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <vector>

#include "core/lapacke.hpp"
#include "core/threads.hpp"

namespace wallflux {
namespace {

int rows(const Matrix& a) { return static_cast<int>(a.rows()); }
int columns(const Matrix& a) { return static_cast<int>(a.cols()); }

void require(int status, const char* operation) {
  if (status != 0) {
    throw std::domain_error(std::string(operation) + " failed with LAPACK status " +
                            std::to_string(status));
  }
}

/// A decomposition takes several small steps for each column, and OpenBLAS would wake its threads
/// for every one. Below a million entries that costs more than it saves.
bool is_small(const Matrix& a) { return a.size() < 1'000'000; }

/// Leaves R above the diagonal and Householder's vectors below it, and returns their scales tau.
/// Unlike dgeqrf, dgeqrt works by matrix products even within a block of columns.
Vector reflect_to_triangle(Matrix& a) {
  const Index block = std::min<Index>(32, a.cols());
  Matrix factors = Matrix::Zero(block, a.cols());  // Triangles, with tau on their diagonals.
  if (block > 0) {
    require(LAPACKE_dgeqrt(LAPACK_COL_MAJOR, rows(a), columns(a), rows(factors), a.data(), rows(a),
                           factors.data(), rows(factors)),
            "a QR decomposition");
  }
  return Vector::NullaryExpr(a.cols(), [&](Index j) { return factors(j % block, j); });
}

/// One triangle of a square matrix, cut into strips of columns.
struct Triangle {
  const Matrix& all;
  CBLAS_UPLO part = CblasUpper;
  CBLAS_DIAG diagonal = CblasNonUnit;

  /// The rows beside a strip's diagonal block, without the zeros at their far end: first and count.
  std::pair<Index, Index> envelope(Index first, Index count) const {
    Index low = part == CblasUpper ? first : first + count;
    Index high = low;
    for (Index j = first; j < first + count; ++j) {
      const auto is_filled = [](double entry) { return entry != 0; };
      const double* column = all.col(j).data();
      if (part == CblasUpper) {
        low = std::find_if(column, column + low, is_filled) - column;
      } else {
        high = std::find_if(std::reverse_iterator(column + all.rows()),
                            std::reverse_iterator(column + high), is_filled)
                   .base() -
               column;
      }
    }
    return {low, high - low};
  }

  void solve_block(CBLAS_TRANSPOSE transpose, Index first, Index count, Matrix& b) const {
    cblas_dtrsm(CblasColMajor, CblasLeft, part, transpose, diagonal, static_cast<int>(count),
                columns(b), 1, all.col(first).data() + first, rows(all), &b(first, 0), rows(b));
  }

  /// Many right-hand sides go through a large triangle strip by strip, so a band costs by its
  /// width.
  void solve(CBLAS_TRANSPOSE transpose, Matrix& b) const {
    const Index size = all.rows();
    const Index width = size < 1000 || b.cols() < 32 ? size : 192;
    const Index strips = b.size() > 0 ? (size + width - 1) / width : 0;
    const bool forwards = (part == CblasUpper) == (transpose == CblasTrans);
    for (Index step = 0; step < strips; ++step) {
      const Index first = width * (forwards ? step : strips - 1 - step);
      const Index count = std::min(width, size - first);
      const auto [top, height] = envelope(first, count);
      const auto beside = all.block(top, first, height, count);
      if (transpose == CblasTrans && height > 0) {
        b.middleRows(first, count).noalias() -= beside.transpose() * b.middleRows(top, height);
      }
      solve_block(transpose, first, count, b);
      if (transpose == CblasNoTrans && height > 0) {
        b.middleRows(top, height).noalias() -= beside * b.middleRows(first, count);
      }
    }
  }
};

Matrix products(const Eigen::Ref<const Matrix>& a, CBLAS_TRANSPOSE transpose) {
  const bool inner = transpose == CblasTrans;
  const int n = static_cast<int>(inner ? a.cols() : a.rows());
  Matrix result = Matrix::Zero(n, n);
  if (a.size() > 0) {
    cblas_dsyrk(CblasColMajor, CblasUpper, transpose, n,
                static_cast<int>(inner ? a.rows() : a.cols()), 1, a.data(),
                static_cast<int>(a.outerStride()), 0, result.data(), n);
  }
  constexpr int tile = 64;  // So that rows and columns both stay in the cache.
  for (int first = 0; first < n; first += tile) {
    for (int j = 0; j < std::min(first + tile, n); ++j) {
      for (int i = std::max(first, j + 1); i < std::min(first + tile, n); ++i) {
        result(i, j) = result(j, i);
      }
    }
  }
  return result;
}

/// Cholesky's L with pivoting, which ends when no pivot exceeds `least`: (rows, rank).
Matrix pivoted_root(Matrix a, double least) {
  const OneThread alone(is_small(a));
  std::vector<int> order(a.rows());
  int rank = 0;
  if (a.size() > 0 && a.diagonal().maxCoeff() > least) {
    const int status = LAPACKE_dpstrf(LAPACK_COL_MAJOR, 'L', rows(a), a.data(), rows(a),
                                      order.data(), &rank, least);
    require(std::min(status, 0), "a pivoted Cholesky factorisation");
  }
  Matrix root = Matrix::Zero(a.rows(), rank);
  for (Index j = 0; j < rank; ++j) {
    for (Index i = j; i < a.rows(); ++i) {
      root(order[i] - 1, j) = a(i, j);
    }
  }
  return root;
}

}  // namespace

std::vector<Index> filled_columns(const Eigen::Ref<const Matrix>& matrix) {
  std::vector<Index> filled;
  for (Index j = 0; j < matrix.cols(); ++j) {
    if (!matrix.col(j).isZero(0)) {
      filled.push_back(j);
    }
  }
  return filled;
}

Matrix inner_products(const Eigen::Ref<const Matrix>& a) { return products(a, CblasTrans); }

Matrix outer_products(const Eigen::Ref<const Matrix>& a) { return products(a, CblasNoTrans); }

SymmetricEigen leading_eigen(Matrix semidefinite, double least) {
  const Matrix root = pivoted_root(std::move(semidefinite), least / 100);
  SymmetricEigen parts = symmetric_eigen(inner_products(root));
  const Index rank = (parts.values.array() > least / 100).count();
  parts.values.conservativeResize(rank);
  parts.vectors = root * Matrix(parts.vectors.leftCols(rank) *
                                parts.values.cwiseSqrt().cwiseInverse().asDiagonal());
  return parts;
}

bool is_safe_to_square(const Matrix& s) {
  return s.size() == 0 || s.colwise().squaredNorm().maxCoeff() < 1e10;
}

Matrix root_of_identity_plus(const Matrix& s) {
  if (is_safe_to_square(s)) {
    Matrix sum = outer_products(s);
    sum.diagonal().array() += 1;
    return cholesky(std::move(sum));
  }
  Matrix stacked = Matrix::Identity(s.rows() + s.cols(), s.rows());
  stacked.bottomRows(s.cols()) = s.transpose();
  return triangular_factor(std::move(stacked));
}

Matrix covariance_root(Matrix covariance) {
  const Vector sizes = covariance.diagonal().cwiseMax(0).cwiseSqrt();
  const Vector inverses = sizes.unaryExpr([](double size) { return size > 0 ? 1 / size : 0; });
  covariance = inverses.asDiagonal() * covariance * inverses.asDiagonal();
  return sizes.asDiagonal() * pivoted_root(std::move(covariance), 1e-13);
}

SymmetricEigen symmetric_eigen(Matrix symmetric) {
  const OneThread alone(is_small(symmetric));
  const int n = rows(symmetric);
  Vector values(n);
  if (n > 0) {
    require(LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', n, symmetric.data(), n, values.data()),
            "a symmetric eigenproblem");
  }
  return {values.reverse(), symmetric.rowwise().reverse()};
}

Svd svd(Matrix a) {
  const OneThread alone(is_small(a));
  const int rank = std::min(rows(a), columns(a));
  Svd result{Matrix(a.rows(), rank), Vector(rank), Matrix(rank, a.cols())};
  if (rank > 0) {
    require(LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'S', rows(a), columns(a), a.data(), rows(a),
                           result.values.data(), result.left.data(), rows(a), result.right.data(),
                           rank),
            "a singular value decomposition");
  }
  result.right.transposeInPlace();
  return result;
}

Qr qr(Matrix a) {
  const int n = columns(a);
  if (n == 0) {
    return {std::move(a), Matrix()};
  }
  const OneThread alone(is_small(a));
  const Vector scales = reflect_to_triangle(a);
  Matrix r = a.topRows(n).triangularView<Eigen::Upper>();
  require(LAPACKE_dorgqr(LAPACK_COL_MAJOR, rows(a), n, n, a.data(), rows(a), scales.data()),
          "a QR decomposition");
  return {std::move(a), std::move(r)};
}

Matrix triangular_factor(Matrix a) {
  const OneThread alone(is_small(a));
  reflect_to_triangle(a);
  return a.topRows(a.cols()).triangularView<Eigen::Upper>();
}

Matrix cholesky(Matrix symmetric) {
  const int n = rows(symmetric);
  if (n > 0) {
    require(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', n, symmetric.data(), n),
            "a Cholesky factorisation");
  }
  symmetric.triangularView<Eigen::StrictlyLower>().setZero();
  return symmetric;
}

bool is_positive_definite(Matrix symmetric) {
  return LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'U', rows(symmetric), symmetric.data(),
                        rows(symmetric)) == 0;
}

Matrix solve_upper(const Matrix& r, Matrix b) {
  Triangle{r}.solve(CblasNoTrans, b);
  return b;
}

Matrix solve_upper_transposed(const Matrix& r, Matrix b) {
  Triangle{r}.solve(CblasTrans, b);
  return b;
}

Lu::Lu(Matrix a) : factors_(std::move(a)), pivots_(factors_.rows()) {
  if (const int n = rows(factors_); n > 0) {
    require(LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, factors_.data(), n, pivots_.data()),
            "a linear solve");
  }
}

void Lu::exchange_rows(int direction, Matrix& b) const {
  if (b.size() > 0) {
    LAPACKE_dlaswp_work(LAPACK_COL_MAJOR, columns(b), b.data(), rows(b), 1, rows(b), pivots_.data(),
                        direction);
  }
}

Matrix Lu::solve(Matrix b) const {
  exchange_rows(1, b);
  Triangle{factors_, CblasLower, CblasUnit}.solve(CblasNoTrans, b);
  return solve_upper(factors_, std::move(b));
}

Matrix Lu::solve_transposed(Matrix b) const {
  b = solve_upper_transposed(factors_, std::move(b));
  Triangle{factors_, CblasLower, CblasUnit}.solve(CblasTrans, b);
  exchange_rows(-1, b);
  return b;
}

Matrix solve(Matrix a, Matrix b) { return b.size() > 0 ? Lu(std::move(a)).solve(std::move(b)) : b; }

Matrix least_squares(Matrix a, const Matrix& b, double cutoff) {
  const Svd parts = svd(std::move(a));
  Matrix projected = parts.left.transpose() * b;
  for (Index i = 0; i < parts.values.size(); ++i) {
    projected.row(i) *= parts.values[i] > cutoff * parts.values[0] ? 1 / parts.values[i] : 0.0;
  }
  return parts.right * projected;
}

}  // namespace wallflux
