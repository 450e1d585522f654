#include "inverse/steady/data_space.hpp"

#include "inverse/steady/imposed_noise.hpp"

namespace wallflux::inverse {
namespace {

/// The model's error and the span depend on each other. They are found in turn until no row's
/// weight changes by this much in its logarithm.
constexpr double settled_weight = 0.3;
constexpr int most_weighings = 3;
/// Combinations that are kept even if they are weak, so that the misfit has something to go by.
constexpr Index least_combinations = 30;

Vector scales_for(const Observations& observations, const Vector& model_error) {
  return (1 + observations.per_kelvin().cwiseProduct(model_error).array().square()).rsqrt();
}

}  // namespace

DataSpace::DataSpace(const SteadyProblem& problem, const bem::Engine& solver,
                     const Observations& observations, const Matrix& signals,
                     const Vector& residual, const Vector& foreseen)
    : model_error_{foreseen}, span_(signals, scales_for(observations, foreseen)) {
  for (int weighing = 0; weighing < most_weighings; ++weighing) {
    model_error_ = shown_error(problem, observations, span_, residual, foreseen);
    const Vector scales = scales_for(observations, model_error_.by_row);
    if ((scales.array() / span_.scales().array()).log().abs().maxCoeff() < settled_weight) {
      break;
    }
    span_ = SignalSpan(signals, scales);
  }

  const Matrix weights = span_.weights(least_combinations);
  const Matrix of_model =
      observations.per_kelvin().cwiseProduct(model_error_.by_row).asDiagonal() * weights;
  const Matrix model_part = of_model.transpose() * of_model;
  const Matrix root = cholesky(weights.transpose() * weights + model_part +
                               ImposedNoise(problem, solver, observations).covariance(weights));
  reduction_ = solve_upper_transposed(root, weights.transpose());
  model_covariance_ =
      solve_upper_transposed(root, solve_upper_transposed(root, model_part).transpose());
}

}  // namespace wallflux::inverse
