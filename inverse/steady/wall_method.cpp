#include "inverse/steady/wall_method.hpp"

#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {

std::vector<bem::Condition> meshed_wall_conditions(const SteadyProblem& problem) {
  std::vector<bem::Condition> conditions = conditions_for(problem);
  if (bem::floating_body(*problem.boundary, conditions) >= 0) {
    for (const HiddenWall& wall : problem.walls) {
      for (const int node : problem.boundary->nodes_of(wall.elements)) {
        conditions[node].robin = 1 / problem.boundary->extent();
      }
    }
  }
  return conditions;
}

Estimate estimate_by_wall(const SteadyProblem& problem, Cache& cache, Timing& timing) {
  const std::vector<bem::Condition> conditions = meshed_wall_conditions(problem);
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
