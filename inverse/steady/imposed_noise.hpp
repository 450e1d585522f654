#pragma once

#include "inverse/steady/conditions.hpp"
#include "inverse/steady/signal_span.hpp"
#include "inverse/steady/territories.hpp"

namespace wallflux::inverse {

/// The noise of the readings that are imposed as a condition, and its way into the residual.
class ImposedNoise {
 public:
  ImposedNoise(const SteadyProblem& problem, const bem::Engine& solver,
               const Observations& observations);

  /// What it adds to the covariance of weights^T residual, for the weights of each territory in
  /// turn.
  Matrix covariance(const std::vector<OnRows>& weights, const Territories& territories,
                    double tolerance) const;

  /// The change of the fields that takes out the noise which a fit's residual betrays.
  ///
  /// An input's column that is proportional to a noisy reading shares that noise with the residual,
  /// and the fit would shrink the input to shrink the noise. The fields so corrected are
  /// uncorrelated with the residual, so columns are made from them.
  bem::Fields likeliest_correction(const Vector& residual, const Vector& model_errors) const;

 private:
  /// For some weights w on the rows: the covariance of w^T residual with the errors of the solver's
  /// data, and the same with the rows' own noise through those data.
  struct Coupling {
    Matrix on_data;  ///< The derivative of the weighted predictions by the data.
    Matrix of_data;
    Matrix of_rows;
  };
  Coupling couple(const Matrix& weights) const;

  /// What one entry of the measured surfaces imposes, at its nodes.
  struct Imposed {
    std::vector<int> nodes;
    Vector imposing;      ///< h0
    Vector transmission;  ///< The share of the flux that reaches the datum.
    /// Each is empty where that reading has no noise to impose.
    measure::SurfaceFit::Covariance of_temperature;
    measure::SurfaceFit::Covariance of_flux;
    /// The part of the first that is shared with the fitted rows.
    measure::SurfaceFit::Covariance of_noise;
  };

  const SteadyProblem& problem_;
  const bem::Engine& solver_;
  const Observations& observations_;
  std::vector<Imposed> imposed_;
  bool any_ = false;
};

}  // namespace wallflux::inverse
