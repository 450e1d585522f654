#pragma once

#include "inverse/steady/model.hpp"
#include "inverse/steady/observations.hpp"

namespace wallflux::inverse {

/// Reduces the rows of the observations to the few combinations that the unknowns can move, and
/// whitens those by their exact covariance.
///
/// Three errors reach a residual: the noise of the fitted temperatures, the noise of the imposed
/// ones and of the imposed flux, which an adjoint solve carries to the combinations, and the
/// error of the model. The last is sized so that it accounts for the part of the residual that no
/// wall flux could explain.
class DataSpace {
 public:
  /// `signals` are the rows that each unknown gives at a generous size; `residual` is that of a
  /// rough fit. `foreseen` is the error of the model, in K for each row, that is known beforehand.
  DataSpace(const SteadyProblem& problem, const bem::Solver& solver,
            const Observations& observations, const Matrix& signals, const Vector& residual,
            const Vector& foreseen);

  Index size() const { return reduction_.rows(); }
  Matrix reduce(const Matrix& rows) const { return reduction_ * rows; }

  /// The model's error in K, or 0 if the noise explains the residual.
  double model_error() const { return model_error_; }
  /// The part of the reduced covariance, the identity, that is the model's error.
  const Matrix& model_covariance() const { return model_covariance_; }
  /// The part of some rows that no wall flux could remove, scaled to unit variance; its sum of
  /// squares; and its degrees of freedom.
  Vector outside(const Vector& rows) const;
  double unexplained(const Vector& residual) const { return outside(residual).squaredNorm(); }
  Index freedom() const { return scales_.size() - span_.cols(); }

 private:
  void find_span(const Matrix& signals);

  Vector scales_;  ///< Of each row, for the model's error.
  Matrix span_;    ///< Orthonormal, in scaled rows; the strongest signals first.
  Vector strengths_;
  double model_error_ = 0;
  Matrix reduction_;
  Matrix model_covariance_;
};

}  // namespace wallflux::inverse
