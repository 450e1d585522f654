#pragma once

#include "bem/solver.hpp"

namespace wallflux::bem {

/// Estimates the discretisation error of a solution without a finer mesh. Collocation makes the
/// boundary equation hold at the nodes alone. Its mean residual over each element, taken from a
/// finer rule, acts on the solution like a false heat source, and one more solve gives the effect.
/// That is sharp in 2D. In 3D it gives the size within a factor of about five, and not the sign.
class ErrorEstimator {
 public:
  /// On a large mesh a sample of the elements stands for all, so that the cost grows linearly.
  explicit ErrorEstimator(const Solver& solver);

  /// Approximately the exact fields less the first column of `fields`.
  Fields operator()(const Fields& fields) const;

 private:
  const Solver& solver_;
  std::vector<int> elements_;
  double stands_for_ = 1;
  /// The mean residuals are on_potential u + on_flux q + on_strengths s.
  Matrix on_potential_;
  Matrix on_flux_;
  Matrix on_strengths_;
};

}  // namespace wallflux::bem
