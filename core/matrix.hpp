#pragma once

#include <Eigen/Core>
#include <vector>

/// Dense matrices and their decompositions. Products go to OpenBLAS and decompositions to LAPACK,
/// which run faster than Eigen's templates and cost nothing to compile.
namespace wallflux {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using Index = Eigen::Index;

/// The columns that are not all zero.
std::vector<Index> filled_columns(const Eigen::Ref<const Matrix>& matrix);

/// A = vectors diag(values) vectors^T, largest value first.
struct SymmetricEigen {
  Vector values;
  Matrix vectors;
};
SymmetricEigen symmetric_eigen(Matrix symmetric);
/// The same for a positive semidefinite matrix, without its values far below `least`. Where few
/// remain, it is many times as fast.
SymmetricEigen leading_eigen(Matrix semidefinite, double least);

/// A^T A and A A^T, in half the time of a product.
Matrix inner_products(const Eigen::Ref<const Matrix>& a);
Matrix outer_products(const Eigen::Ref<const Matrix>& a);

/// A = left diag(values) right^T, thin, largest value first.
struct Svd {
  Matrix left;
  Vector values;
  Matrix right;
};
Svd svd(Matrix a);

/// A = q r, thin, for at least as many rows as columns.
struct Qr {
  Matrix q;
  Matrix r;
};
Qr qr(Matrix a);
/// Its r alone, in half the time.
Matrix triangular_factor(Matrix a);

/// The upper-triangular R with A = R^T R. Only the upper triangle of A is read. Throws
/// std::domain_error unless A is positive definite.
Matrix cholesky(Matrix symmetric);

/// Whether the identity in I + S S^T would outlast the rounding of the squares.
bool is_safe_to_square(const Matrix& s);
/// The upper-triangular R with R^T R = I + S S^T, however large S is.
Matrix root_of_identity_plus(const Matrix& s);
/// An L of full rank with L L^T = A, for a positive semidefinite A whose rows have any units.
Matrix covariance_root(Matrix covariance);

bool is_positive_definite(Matrix symmetric);

/// R^-1 B and R^-T B, for an upper-triangular R.
Matrix solve_upper(const Matrix& r, Matrix b);
Matrix solve_upper_transposed(const Matrix& r, Matrix b);

/// A factorised by LU. Throws std::domain_error if A is singular.
class Lu {
 public:
  Lu() = default;
  explicit Lu(Matrix a);

  /// A^-1 B and A^-T B.
  Matrix solve(Matrix b) const;
  Matrix solve_transposed(Matrix b) const;

 private:
  void exchange_rows(int direction, Matrix& b) const;

  Matrix factors_;
  std::vector<int> pivots_;
};

/// A^-1 B by LU.
Matrix solve(Matrix a, Matrix b);

/// The X of least norm that minimises |A X - B|, ignoring singular values below `cutoff` times
/// the largest.
Matrix least_squares(Matrix a, const Matrix& b, double cutoff = 1e-12);

}  // namespace wallflux
