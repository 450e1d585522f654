#include "inverse/steady/wall_method.hpp"

#include "inverse/steady/posterior_estimate.hpp"

namespace wallflux::inverse {
namespace {

/// Hidden walls are given a flux, unless only their convection holds a body's temperature.
void hold_by_walls(const SteadyProblem& problem, std::vector<bem::Condition>& conditions) {
  const std::set<int> floating = bem::floating_bodies(*problem.boundary, conditions);
  for (const HiddenWall& wall : problem.walls) {
    for (const int node : problem.boundary->nodes_of(wall.elements)) {
      if (wall.has_fluid && floating.contains(problem.boundary->body_of(node))) {
        conditions[node].robin = 1 / problem.boundary->extent();
      }
    }
  }
  require_held(problem, conditions);
}

}  // namespace

SteadyEstimate estimate_by_wall(const SteadyProblem& problem, const UncertainInputs& inputs,
                                Cache& cache, Timing& timing) {
  const auto model_of = [&](const SteadyProblem& present, std::vector<bem::Condition> conditions,
                            const ProblemDraft&) {
    hold_by_walls(present, conditions);
    return model_for<ResponseModel>(present, model_key(present, conditions, {}), cache, [&] {
      auto made = std::make_unique<ResponseModel>(present, conditions, std::vector<bem::Source>(),
                                                  timing, &cache);
      made->generate_modes(present);
      return made;
    });
  };
  return posterior_estimate(problem, fit_in_passes(problem, inputs, model_of));
}

}  // namespace wallflux::inverse
