#pragma once

#include "core/cache.hpp"
#include "inverse/optimise/optimise.hpp"
#include "inverse/steady/estimate.hpp"

namespace wallflux::inverse {

/// What stands in for the hidden walls in a filled body.
struct Sinks {
  /// A sink's strength is the heat that it takes, in W (W/m in 2D).
  std::vector<bem::Source> sources;
  std::vector<int> walls;  ///< The wall that each sink serves.
  struct Cap {
    std::vector<int> elements;
    int wall = 0;
  };
  std::vector<Cap> caps;
  double least_strength = -infinity;
  double greatest_strength = infinity;
};

struct SinkEstimate {
  Estimate estimate;
  Optimum optimum;
};

/// Tunes the sinks, and a polynomial flux on each cap, to the least of the whitened misfit plus
/// the roughness of the wall flux. The marginal likelihood sets the weight of the roughness.
SinkEstimate estimate_by_sinks(const SteadyProblem& problem, const Sinks& sinks,
                               const OptimiserOptions& optimiser, Cache& cache, Timing& timing);

/// Gives the sinks' bounds to the first unknowns of an objective.
void bound_strengths(LeastSquares& objective, const Sinks& sinks);

}  // namespace wallflux::inverse
