#pragma once

#include "inverse/steady/problem.hpp"

namespace wallflux::study::steady {

/// Calls `solve`, which returns the fields, until the temperatures at which finite elements hold
/// the conductivities agree with the solution, to this share of their range. Most parts need one
/// call. Adds a warning if they never do.
void solve_until_settled(inverse::SteadyProblem& problem, double share,
                         const std::function<const bem::Fields&()>& solve,
                         std::vector<std::string>& warnings);

}  // namespace wallflux::study::steady
