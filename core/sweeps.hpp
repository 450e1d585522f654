#pragma once

#include <span>

#include "core/matrix.hpp"

/// Solves with a sparse Cholesky factor for many right-hand sides. They lie side by side, so that
/// each entry of the factor is read once for all. CHOLMOD and Eigen keep them apart, and take
/// several times as long.
namespace wallflux {

inline constexpr int sweep_width = 32;
/// One row for each unknown, in the order of elimination.
using SideBySide = Eigen::Matrix<double, Eigen::Dynamic, sweep_width, Eigen::RowMajor>;

/// A lower-triangular L as CHOLMOD stores it. A supernode is a run of columns that have the same
/// rows, their own first, and a dense block of values by columns.
struct Supernodes {
  std::span<const int> first_columns;  ///< And then the number of columns.
  const int* row_starts = nullptr;
  const int* value_starts = nullptr;
  const int* rows = nullptr;
  const double* values = nullptr;
};

/// Replace X by L^-1 X, and by L^-T X.
void sweep_forward(const Supernodes& lower, SideBySide& x);
void sweep_back(const Supernodes& lower, SideBySide& x);

}  // namespace wallflux
