#pragma once

#include "inverse/optimise/reduced.hpp"

namespace wallflux::inverse::optimise {

/// Runs a genetic algorithm. Fills `x` (in the reduced unknowns), `evaluations`, `history` and
/// `reason`.
///
/// In the whitened coordinates z = r x the objective is a sum of one term per coordinate. So small
/// groups of coordinates evolve side by side, each in a population of its own, and their elites
/// together are the answer (cooperative coevolution: Potter and De Jong 1994).
Optimum search(const Reduced& problem, const OptimiserOptions& options);

}  // namespace wallflux::inverse::optimise
