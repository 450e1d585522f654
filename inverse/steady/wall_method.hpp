#pragma once

#include "core/cache.hpp"
#include "inverse/steady/estimate.hpp"

namespace wallflux::inverse {

/// The conditions for meshed hidden walls. They are given a flux, unless a body's temperature
/// would then be left open.
std::vector<bem::Condition> meshed_wall_conditions(const SteadyProblem& problem);

/// Estimates ln h, or q where no fluid temperature is given, on walls that are part of the mesh.
Estimate estimate_by_wall(const SteadyProblem& problem, Cache& cache, Timing& timing);

}  // namespace wallflux::inverse
