#pragma once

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
  /// `signals` are the rows that each unknown gives at a generous size; `residual` is that of a
  /// rough fit. `foreseen` is the error of the model, in K for each row, that is known beforehand.
  DataSpace(const SteadyProblem& problem, const bem::Engine& solver,
            const Observations& observations, const Matrix& signals, const Vector& residual,
            const Vector& foreseen);

  Index size() const { return reduction_.rows(); }
  Matrix reduce(const Matrix& rows) const { return reduction_ * rows; }
  /// (rows, combinations)
  Matrix weights() const { return reduction_.transpose(); }
  const SignalSpan& span() const { return span_; }
  /// The model's usual error in K, or 0 if the noise explains the residual.
  double model_error() const { return model_error_.usual; }
  /// The same for each row.
  const Vector& model_errors() const { return model_error_.by_row; }
  /// The part of the reduced covariance, the identity, that is the model's error.
  const Matrix& model_covariance() const { return model_covariance_; }

 private:
  ModelError model_error_;
  SignalSpan span_;
  Matrix reduction_;
  Matrix model_covariance_;
};

}  // namespace wallflux::inverse
