#pragma once

#include "inverse/optimise/reduced.hpp"

namespace wallflux::inverse::optimise {

/// The exact minimiser within the bounds, by the active-set method of Stark and Parker (1995).
/// Holding or freeing an unknown updates the triangle by rotations, in O(n^2).
Vector exact_minimiser(const Reduced& problem);

}  // namespace wallflux::inverse::optimise
