#include "inverse/steady/inputs/known_conditions.hpp"

namespace wallflux::inverse {

UncertainInput conductivity_error() {
  return {.columns = [](const SteadyProblem&,
                        const NodalSolution&) { return InputColumns{.scales_conductivity = true}; },
          .apply =
              [](ProblemDraft& draft, const Vector& errors) {
                const bem::Kirchhoff& material = draft.problem.material;
                draft.problem.material = {material.conductivity().scaled(std::exp(errors[0])),
                                          material.temperature(0)};
              },
          .reach = linear_conductivity_error};
}

UncertainInput law_error(std::shared_ptr<const Pattern> pattern, LawChange change, double typical) {
  UncertainInput input{.prior = {pattern->shapes}};
  input.columns = [=](const SteadyProblem& problem, const NodalSolution& at) {
    Vector known(pattern->nodes.size());
    Vector outside(known.size());  // A coating also comes between the solid and its readings.
    for (Index i = 0; i < known.size(); ++i) {
      const int node = pattern->nodes[i];
      bem::Law law = problem.laws[node];
      known[i] = law_derivative(law, change, node, at.temperature[node], typical);
      change(law, node, typical);
      outside[i] = -at.flux[node] * (law.resistance - problem.laws[node].resistance) / typical;
    }
    InputColumns columns{pattern->on_boundary(problem.boundary->size(), known)};
    for (std::size_t m = 0; m < problem.measured.size() && !outside.isZero(0); ++m) {
      columns.readings[m] = pattern->on_boundary(problem.boundary->size(), outside);
    }
    return columns;
  };
  input.apply = [=](ProblemDraft& draft, const Vector& errors) {
    const Vector amounts = pattern->modes * errors;
    for (Index i = 0; i < amounts.size(); ++i) {
      change(draft.problem.laws[pattern->nodes[i]], pattern->nodes[i], amounts[i]);
    }
  };
  return input;
}

UncertainInput wall_law_error(std::vector<int> nodes, LawChange change) {
  return {.prior = {.may_be_found = false},
          .wall_nodes = std::move(nodes),
          .change_wall = std::move(change)};
}

}  // namespace wallflux::inverse
