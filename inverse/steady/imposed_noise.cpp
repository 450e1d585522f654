#include "inverse/steady/imposed_noise.hpp"

#include <utility>

#include "inverse/steady/model_error.hpp"

namespace wallflux::inverse {
namespace {

/// Conjugate gradients go on until the squared residual has fallen to this share. Noise that is
/// left in the solution draws a coating towards 1 / h0, at which the model repeats the readings.
/// Three steps mostly do, but many more where elements are smaller than the readings' spacing.
constexpr double left_share = 1e-3;
constexpr int most_gradient_steps = 30;

bool has_noisy_flux(const MeasuredSurface& surface) {
  return surface.flux && !surface.flux_is_an_input;
}

/// The covariance of a fitted field's errors at its nodes, times `columns`.
Matrix spread(const bem::Boundary& boundary, const MeasuredField& field, const Matrix& columns) {
  return square(field.noise) *
         field.fit->covariance_times(node_places(boundary, field.fit->elements()), columns);
}

Matrix flux_spread(const bem::Boundary& boundary, const MeasuredField& flux,
                   const Matrix& columns) {
  Matrix result = spread(boundary, flux, columns);
  for (Index slot = 0, row = 0; slot < std::ssize(flux.fit->elements()); ++slot) {
    const int nodes = boundary.basis(flux.fit->elements()[slot]).size();
    result.middleRows(row, nodes) +=
        square(hidden_detail * flux.fit->unfollowed(slot)) * columns.middleRows(row, nodes);
    row += nodes;
  }
  return result;
}

}  // namespace

ImposedNoise::ImposedNoise(const SteadyProblem& problem, const bem::Engine& solver,
                           const Observations& observations)
    : problem_(problem), solver_(solver), observations_(observations) {
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    imposing_.push_back(imposing_coefficient(problem, solver.conditions(), m));
    any_ = any_ || has_noisy_flux(problem.measured[m]) || !imposing_[m].isZero(0);
  }
}

ImposedNoise::Coupling ImposedNoise::couple(const Matrix& weights) const {
  const bem::Boundary& boundary = solver_.boundary();
  Coupling result{solver_.adjoint(observations_.transposed(weights)),
                  Matrix::Zero(boundary.size(), weights.cols()),
                  Matrix::Zero(weights.rows(), weights.cols())};
  const Vector transmission = flux_transmission(problem_, solver_.conditions());
  // The datum's error is transmission n_q - h0 n_T. The same pixels are fitted and imposed.
  for (std::size_t m = 0; m < problem_.measured.size(); ++m) {
    const MeasuredSurface& surface = problem_.measured[m];
    const std::vector<int> nodes = problem_.nodes_of(surface);
    const Matrix on_data = result.on_data(nodes, Eigen::all);
    if (has_noisy_flux(surface)) {
      const Vector share = transmission(nodes);
      result.of_data(nodes, Eigen::all) -=
          share.asDiagonal() * flux_spread(boundary, *surface.flux, share.asDiagonal() * on_data);
    }
    if (!imposing_[m].isZero(0)) {
      const Matrix direct = observations_.errors_transposed(m, weights)(nodes, Eigen::all);
      Matrix imposed = Matrix::Zero(boundary.size(), weights.cols());
      imposed(nodes, Eigen::all) =
          spread(boundary, surface.temperature, imposing_[m].asDiagonal() * on_data);
      result.of_data(nodes, Eigen::all) -=
          imposing_[m].asDiagonal() *
          (imposed(nodes, Eigen::all) + spread(boundary, surface.temperature, direct));
      observations_.add_errors(m, imposed, result.of_rows);
    }
  }
  return result;
}

Matrix ImposedNoise::covariance(const Matrix& weights) const {
  if (!any_) {
    return Matrix::Zero(weights.cols(), weights.cols());
  }
  const Coupling coupling = couple(weights);
  const Matrix sum =
      weights.transpose() * coupling.of_rows - coupling.on_data.transpose() * coupling.of_data;
  return (sum + sum.transpose()) / 2;
}

bem::Fields ImposedNoise::likeliest_correction(const Vector& residual,
                                               const Vector& model_errors) const {
  const Matrix none = Matrix::Zero(solver_.boundary().size(), 1);
  bem::Fields correction{none, none, Matrix::Zero(std::ssize(solver_.sources()), 1),
                         Matrix::Zero(problem_.volume ? problem_.volume->elements->nodes() : 0, 1)};
  const Vector variances =
      1 + observations_.per_kelvin().cwiseProduct(model_errors).array().square();
  // Solves covariance w = residual; the likeliest error of the data is then of_data(w).
  Vector left = residual;
  Vector direction = left.cwiseQuotient(variances);
  double size = left.dot(direction);
  const double enough = left_share * size;
  for (int step = 0; any_ && size > enough && step < most_gradient_steps; ++step) {
    const Coupling coupling = couple(direction);
    const bem::Fields fields = solver_.solve(coupling.of_data);
    const Vector product =
        variances.cwiseProduct(direction) + coupling.of_rows - observations_.predict(fields);
    const double length = size / direction.dot(product);
    correction.potential -= length * fields.potential;
    correction.flux -= length * fields.flux;
    correction.interior -= length * fields.interior;
    left -= length * product;
    const double before = std::exchange(size, left.dot(left.cwiseQuotient(variances)));
    direction = left.cwiseQuotient(variances) + size / before * direction;
  }
  return correction;
}

}  // namespace wallflux::inverse
