#include "inverse/transient/flux/modal_response.hpp"

#include <algorithm>

namespace wallflux::inverse::transient {
namespace {

/// Time constants double from this share of a step to this many times the response's length, which
/// follows the delay of a deep sensor to about a thousandth.
constexpr double shortest_time_constant = 0.3;
constexpr double longest_time_constant = 3;
/// A closer fit would need large coefficients that cancel.
constexpr double fit_cutoff = 1e-6;
/// A response is fitted to a share of its own size, but not below this share of its last.
constexpr double smallest_response = 1e-4;
/// The readings' range is searched at this many temperatures.
constexpr int trial_temperatures = 32;
/// Beyond this ratio of diffusivities, as at a peak of latent heat, the response is extrapolated.
constexpr double greatest_pace = 20;

/// (terms, shapes)
Matrix fit_terms(const std::vector<int>& levels, const Matrix& response, const Vector& times) {
  const Vector sizes = response.rowwise().norm();
  Matrix rises(response.rows(), times.size());
  Matrix weighted = response;
  for (Index i = 0; i < rises.rows(); ++i) {
    // Before a deep sensor stirs, the fit need only be small beside what soon follows.
    const Index later =
        std::ranges::lower_bound(levels.begin(), levels.end() - 1, 2 * levels[i]) - levels.begin();
    const double size = std::max({sizes[later], smallest_response * sizes.maxCoeff(), 1e-300});
    rises.row(i) = (1 - (-levels[i] / times.array()).exp()) / size;
    weighted.row(i) /= size;
  }
  const Vector scales = rises.colwise().stableNorm().cwiseInverse();
  return scales.asDiagonal() * least_squares(rises * scales.asDiagonal(), weighted, fit_cutoff);
}

const fem::Material& material_at_wall(const Experiment& experiment) {
  const auto face =
      std::ranges::find(experiment.elements().mesh.faces, experiment.walls.front().surface,
                        &mesh::VolumeMesh::Face::surface);
  return experiment.problem.solid.bodies[face->body];
}

}  // namespace

SlowestSolid::SlowestSolid(const Experiment& experiment) : solid(material_at_wall(experiment)) {
  const auto [low, high] = experiment.record.range();
  const Vector trials = Vector::LinSpaced(trial_temperatures, low, high);
  temperature = low;
  Index slowest = 0;
  const Vector relative = paces(trials);
  fastest_pace = std::min(greatest_pace, relative.maxCoeff() / relative.minCoeff(&slowest));
  temperature = trials[slowest];
}

Matrix SlowestSolid::conductivities(const Matrix& temperatures) const {
  return temperatures.unaryExpr([&](double t) { return solid.conductivity(t); }) /
         solid.conductivity(temperature);
}

Matrix SlowestSolid::paces(const Matrix& temperatures) const {
  return solid.capacity(temperature) *
         conductivities(temperatures).cwiseQuotient(temperatures.unaryExpr([&](double t) {
           return solid.capacity(t);
         }));
}

fem::Sensitivity SlowestSolid::respond(const Experiment& experiment, const Matrix& shapes) const {
  return fem::flux_sensitivity(
      experiment.problem, Vector::Constant(experiment.elements().nodes(), temperature),
      experiment.sensors, shapes,
      static_cast<int>(std::ceil(fastest_pace * experiment.problem.times.steps)));
}

ModalResponse::ModalResponse(const std::vector<int>& levels, const std::vector<Matrix>& responses,
                             const Matrix& paces)
    : terms(std::lround(1 +
                        std::log2(longest_time_constant * levels.back() / shortest_time_constant))),
      coefficients(terms * paces.rows(), responses[0].cols()),
      decays(coefficients.rows(), paces.cols()) {
  const Vector times = Vector::NullaryExpr(
      terms, [](Index j) { return std::ldexp(shortest_time_constant, static_cast<int>(j)); });
  for (Index i = 0; i < paces.rows(); ++i) {
    coefficients.middleRows(i * terms, terms) = fit_terms(levels, responses[i], times);
    decays.middleRows(i * terms, terms) = (-times.cwiseInverse() * paces.row(i)).array().exp();
  }
}

Matrix ModalResponse::operator()(const Matrix& amplitudes) const {
  Matrix result(outputs(), amplitudes.cols());
  Vector state = Vector::Zero(coefficients.rows());
  Vector target = state;
  for (Index step = 0; step < amplitudes.cols(); ++step) {
    target = coefficients.lazyProduct(amplitudes.col(step));
    state = target + decays.col(step).cwiseProduct(state - target);
    result.col(step) = Matrix::Map(state.data(), terms, outputs()).colwise().sum();
  }
  return result;
}

}  // namespace wallflux::inverse::transient
