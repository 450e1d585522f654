#pragma once

#include <Eigen/SparseCholesky>

#include "core/sweeps.hpp"

namespace wallflux::measure {

/// E (A^-1 + A^-1 G A^-1) E^T: the covariance, at the places that E samples, of a fit with the
/// normal matrix A whose field is rougher than A supposes by G.
class FitCovariance {
 public:
  using Sparse = Eigen::SparseMatrix<double>;

  FitCovariance(const Eigen::SimplicialLDLT<Sparse>& factors, const Sparse& sampler,
                const Sparse& excess);

  Matrix operator()(const Matrix& columns) const;

 private:
  Vector solve(Vector x) const;
  SideBySide solve(SideBySide x) const;

  /// A = L D L^T, with L's unit diagonal stored.
  Sparse lower_;
  Vector inverse_pivots_;
  std::vector<int> columns_;  ///< 0, 1, ... as Supernodes::first_columns
  /// E^T and G, in the order of the factors.
  Sparse spreader_;
  Sparse excess_;
};

}  // namespace wallflux::measure
