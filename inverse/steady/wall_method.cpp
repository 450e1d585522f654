#include "inverse/steady/wall_method.hpp"

#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {
namespace {

/// Hidden walls are given a flux, unless only their convection holds a body's temperature.
std::vector<bem::Condition> wall_conditions(const SteadyProblem& problem) {
  std::vector<bem::Condition> conditions = conditions_for(problem);
  const std::set<int> floating = bem::floating_bodies(*problem.boundary, conditions);
  for (const HiddenWall& wall : problem.walls) {
    for (const int node : problem.boundary->nodes_of(wall.elements)) {
      if (wall.has_fluid && floating.contains(problem.boundary->body_of(node))) {
        conditions[node].robin = 1 / problem.boundary->extent();
      }
    }
  }
  require_held(problem, conditions);
  return conditions;
}

}  // namespace

Estimate estimate_by_wall(const SteadyProblem& problem, Cache& cache, Timing& timing) {
  const std::vector<bem::Condition> conditions = wall_conditions(problem);
  const auto model = cache.find_or_make<Model>(model_key(problem, conditions, {}), [&] {
    auto made = std::make_unique<Model>(problem, conditions, std::vector<bem::Source>(), timing);
    made->generate_modes();
    return made;
  });
  State state(problem, *model);
  WallFit fit(state);
  fit.run();
  return fit.estimate();
}

}  // namespace wallflux::inverse
