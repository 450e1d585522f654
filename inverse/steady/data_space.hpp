#pragma once

#include "inverse/steady/imposed_noise.hpp"
#include "inverse/steady/model_error.hpp"

namespace wallflux::inverse {

/// Reduces the rows of the observations to the few combinations that the unknowns can move, and
/// whitens those by their exact covariance.
///
/// Three errors reach a residual: the noise of the fitted temperatures, the noise of the imposed
/// ones and of the imposed flux, which an adjoint solve carries to the combinations, and the
/// error of the model. The last is sized, place by place, so that it accounts for the part of the
/// residual that no unknown could explain.
class DataSpace {
 public:
  /// `signals` are as for SignalSpan; `residual` is that of a rough fit. `foreseen` is the error of
  /// the model, in K for each row, that is known beforehand.
  DataSpace(const SteadyProblem& problem, const ResponseModel& model,
            const Observations& observations, const std::vector<OnRows>& signals,
            const Vector& residual, const Vector& foreseen);

  Index size() const { return firsts_.back(); }
  Matrix reduce(const Matrix& rows) const;
  Matrix reduce(const Traces& traces) const;
  /// For each territory: (its rows, its combinations). Those of a lone one are white already.
  const std::vector<OnRows>& weights() const { return weights_; }
  const SignalSpan& span() const { return span_; }
  /// The model's usual error in K, or 0 if the noise explains the residual.
  double model_error() const { return model_error_.usual; }
  /// The same for each row.
  const Vector& model_errors() const { return model_error_.by_row; }
  /// For weights W on the reduced data, a P such that P^T P is the part of their covariance, W^T W,
  /// that is the model's error.
  Matrix model_part(Matrix weights) const;

 private:
  void whiten(const ImposedNoise& imposed, const Territories& territories);
  Matrix whitened(Matrix combinations) const;

  ModelError model_error_;
  SignalSpan span_;
  std::vector<OnRows> weights_;
  std::vector<Index> firsts_{0};     ///< Of each territory's combinations, and then their number.
  std::vector<Matrix> model_roots_;  ///< For each territory: R^T R is the model's covariance.
  Matrix root_;                      ///< Of the whole covariance, where there are several.
};

}  // namespace wallflux::inverse
