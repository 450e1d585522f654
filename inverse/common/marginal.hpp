#pragma once

#include <optional>

#include "inverse/common/block_matrices.hpp"
#include "inverse/common/local_columns.hpp"

namespace wallflux::inverse {

/// The covariance C of data = J x + noise of unit variance, under the prior covariance L L^T.
///
/// The data feel only some directions in each block of L. With T for those, S = J T gives
/// C = I + S S^T, and the estimate of x is T S^T C^-1 data. No matrix has the size of x squared.
class Marginal {
 public:
  /// The unknowns may be a leading part of those of `root`, with all its blocks. Any beyond
  /// those of `root` are exact.
  Marginal(const Eigen::Ref<const Matrix>& sensitivity, const BlockRoot& root);

  Matrix signals() const { return signals_->dense(); }  ///< S
  /// With C = R^T R: R^-T A, and R^-1 A.
  Matrix whiten(Matrix a) const { return solve_upper_transposed(root_, std::move(a)); }
  Matrix unwhiten(Matrix a) const { return solve_upper(root_, std::move(a)); }

  /// The log likelihood of the data, but for a constant.
  double evidence(const Vector& data) const;
  Vector estimate(const Vector& data) const;

  /// The rows of T for some rising unknowns, and A T.
  BlockRow directions(const std::vector<Index>& unknowns) const;
  Matrix along_directions(const Matrix& a) const;

 private:
  /// A diagonal block of T.
  struct Block {
    Index first = 0;
    Matrix directions;
    Index first_column = 0;
  };

  Index unknowns_;
  std::vector<Block> blocks_;  ///< Rising.
  Index directions_ = 0;
  std::optional<LocalColumns> signals_;
  Matrix root_;
};

}  // namespace wallflux::inverse
