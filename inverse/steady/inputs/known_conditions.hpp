#pragma once

#include "inverse/steady/inputs/pattern.hpp"
#include "inverse/steady/inputs/uncertain_input.hpp"

/// Errors of the material and of the known conditions. The caller names each and sizes its prior.
namespace wallflux::inverse {

/// The reach of a conductivity's error. Its products with other errors of a few per cent then stay
/// below 0.05%.
inline constexpr double linear_conductivity_error = 0.015;

/// For boundary elements. Its unknown is the logarithm of a factor on the conductivity.
UncertainInput conductivity_error();

/// An error in the laws on a known surface; `typical` sets the step of their differences.
UncertainInput law_error(std::shared_ptr<const Pattern> pattern, LawChange change, double typical);

/// The same at these nodes of the hidden walls.
UncertainInput wall_law_error(std::vector<int> nodes, LawChange change);

}  // namespace wallflux::inverse
