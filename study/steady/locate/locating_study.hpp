#pragma once

#include "inverse/steady/estimate.hpp"
#include "study/steady/study.hpp"

namespace wallflux::study::steady {

/// The inverse study with the channels meshed where the case has them; in inverse_study.cpp.
SteadyOutcome run_in_place(const SteadyCase& given, Cache& cache);

/// Searches for the channels in the filled part, meshes them where they were found, and fits their
/// walls and places together.
SteadyOutcome run_with_search(const SteadyCase& input, Cache& cache);

/// Says of each hidden wall of a hole or channel whether it is blocked. The effects of the inputs
/// on such a wall are cleared, since a share of an h that is zero means nothing.
void mark_blocked(const Setup& setup, std::vector<SurfaceOutcome>& surfaces,
                  inverse::SteadyEstimate& estimate);

}  // namespace wallflux::study::steady
