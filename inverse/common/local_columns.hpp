#pragma once

#include "core/matrix.hpp"

namespace wallflux::inverse {

/// Signals in units of the noise, most of which are felt in few rows, as a hole's are on a panel.
/// Those are kept without their faint rows, so that products cost by the rows that are left.
class LocalColumns {
 public:
  /// Each column counts at its `size`. A small matrix is kept whole.
  LocalColumns(const Eigen::Ref<const Matrix>& all, const Vector& sizes);

  /// A^T X
  Matrix transposed_times(const Matrix& x) const;
  /// The upper-triangular R with R^T R = I + A A^T.
  Matrix root_of_identity_plus() const;
  Matrix dense() const;

 private:
  struct Group {
    std::vector<Index> rows;
    std::vector<Index> columns;
    Matrix values;
  };

  Index rows_;
  Index columns_;
  Group wide_;  ///< The columns that are felt in many rows. It has them all.
  std::vector<Group> groups_;
};

}  // namespace wallflux::inverse
