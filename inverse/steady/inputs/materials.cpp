#include "inverse/steady/inputs/materials.hpp"

#include <algorithm>

#include "fem/recovery.hpp"
#include "inverse/steady/inputs/known_conditions.hpp"

namespace wallflux::inverse {
namespace {

/// The heat that the chosen terms of the conduction take from each node.
template <typename Chosen>
Vector outflow_through(const SteadyProblem& problem, const NodalSolution& at,
                       const Chosen& chosen) {
  const fem::Conduction conduction(*problem.volume->elements, problem.volume->solid);
  Vector sum = Vector::Zero(at.interior_temperature.size());
  for (const fem::Term& term : conduction.terms()) {
    if (chosen(term)) {
      sum += term.matrix->times(fem::integrals_at(term.conductivity, at.interior_temperature));
    }
  }
  return sum;
}

}  // namespace

UncertainInput body_conductivity_error(std::vector<int> bodies) {
  return {.columns =
              [bodies](const SteadyProblem& problem, const NodalSolution& at) {
                return InputColumns{.loads = -outflow_through(problem, at, [&](const auto& term) {
                                      return std::ranges::count(bodies, term.body) > 0;
                                    })};
              },
          .apply =
              [bodies](ProblemDraft& draft, const Vector& errors) {
                for (const int body : bodies) {
                  draft.problem.volume->solid.bodies[body].scale_conductivity(std::exp(errors[0]));
                }
              },
          .reach = linear_conductivity_error};
}

UncertainInput contact_error(std::size_t contact) {
  return {.columns =
              [contact](const SteadyProblem& problem, const NodalSolution& at) {
                return InputColumns{.loads = outflow_through(problem, at, [&](const auto& term) {
                                      return term.joint != nullptr && !term.joint->periodic &&
                                             term.joint->bodies ==
                                                 problem.volume->solid.contacts[contact].bodies;
                                    })};
              },
          .apply =
              [contact](ProblemDraft& draft, const Vector& errors) {
                draft.problem.volume->solid.contacts[contact].resistance *= std::exp(errors[0]);
              },
          .reach = linear_conductivity_error};
}

UncertainInput heat_source_error(std::vector<int> bodies) {
  return {
      .columns = [bodies = std::move(bodies)](const SteadyProblem& problem, const NodalSolution&) {
        const VolumeModel& volume = *problem.volume;
        Vector loads = Vector::Zero(volume.elements->nodes());
        for (const int body : bodies) {
          loads += volume.solid.bodies[body].heat_source(0) * volume.elements->bodies[body].volumes;
        }
        return InputColumns{.loads = loads};
      }};
}

UncertainInput cell_stiffness_error() {
  return {.source = "discretisation",
          .prior = {{Vector::Ones(1)}, 0.5, 0.5, false},
          .columns =
              [](const SteadyProblem& problem, const NodalSolution& at) {
                return InputColumns{.loads = fem::loads_of_error(*problem.volume->elements,
                                                                 problem.volume->solid,
                                                                 at.interior_temperature)};
              },
          .expected = 1};
}

}  // namespace wallflux::inverse
