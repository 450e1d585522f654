#pragma once

#include "study/steady/study.hpp"

namespace wallflux::study::steady {

/// The inverse study with the channels meshed where the case has them; in inverse_study.cpp.
SteadyOutcome run_in_place(const SteadyCase& input, Cache& cache);

/// Searches for the channels in the filled part, meshes them where they were found, and fits their
/// walls and places together.
SteadyOutcome run_with_search(const SteadyCase& input, Cache& cache);

/// Says of each hidden wall of a hole or channel whether it is blocked.
void mark_blocked(const Setup& setup, std::vector<SurfaceOutcome>& surfaces);

}  // namespace wallflux::study::steady
