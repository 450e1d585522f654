#include "inverse/steady/blunders.hpp"

#include <fmt/format.h>

#include "core/error.hpp"

namespace wallflux::inverse {
namespace {

/// A sign is wrong if reversing it shrinks the rms residual by this factor.
constexpr double clear_improvement = 3;
/// A conductivity is suggested if it is this many standard deviations, and this share, away.
constexpr double clear_score = 6;
constexpr double least_change = 0.005;

}  // namespace

void check_flux_sign(const Iterate& iterate, const SignalSpan& span) {
  const SteadyProblem& problem = iterate.problem();
  const bem::Engine& solver = iterate.model().solver();
  const Vector flux =
      measured_flux(problem).cwiseProduct(flux_transmission(problem, solver.conditions()));
  std::vector<std::string> names;
  Matrix flips(flux.size(), 0);
  for (const MeasuredSurface& surface : problem.measured) {
    if (surface.flux) {
      names.push_back("surface." + problem.boundary->mesh().surfaces[surface.surface]);
      flips.conservativeResizeLike(Matrix::Zero(flux.size(), std::ssize(names)));
      flips(problem.nodes_of(surface), flips.cols() - 1) = -2 * flux(problem.nodes_of(surface));
    }
  }
  if (names.empty()) {
    return;
  }
  const Vector residual = iterate.residual_rows();

  const double as_given = span.unexplained(residual);
  if (as_given < square(clear_improvement) * static_cast<double>(span.freedom() + 1)) {
    return;
  }
  const Matrix rows = iterate.observations().predict(solver.solve(flips));
  double best = span.unexplained(residual - rows.rowwise().sum());
  std::string culprit = fmt::format("{}", fmt::join(names, " and "));
  for (Index k = 0; k < rows.cols(); ++k) {
    if (const double flipped = span.unexplained(residual - rows.col(k)); flipped < best) {
      best = flipped;
      culprit = names[k];
    }
  }
  if (square(clear_improvement) * best < as_given) {
    throw InputError(fmt::format(
        "{}: the measured flux has the wrong sign; the data fit {:.0f} times better with it "
        "reversed. q counts positive out of the solid, so reverse flux_sign there (its default is "
        "1, and flux_sign = -1 flips it)",
        culprit, std::sqrt(as_given / best)));
  }
}

double suggested_conductivity(const Iterate& iterate) {
  const SignalSpan& span = iterate.space().span();
  // Beside a contact or a heat source, a factor on the conductivity is none on the boundary's data.
  const auto& volume = iterate.problem().volume;
  if (span.freedom() == 0 ||
      (volume && !(volume->solid.contacts.empty() && volume->sources().isZero(0)))) {
    return 1;
  }
  const NodalSolution at = nodal_solution(iterate.problem(), iterate.model(), iterate.now(), 1);
  const Vector signal = span.outside(iterate.observations().predict(
      iterate.model().solver().solve(conductivity_datum(iterate.problem(), at))));
  const double score = signal.dot(span.outside(iterate.residual_rows())) / signal.norm();
  const double change = score / signal.norm();
  return std::abs(score) > clear_score && std::abs(change) > least_change && change < 0.9
             ? 1 / (1 - change)
             : 1;
}

}  // namespace wallflux::inverse
