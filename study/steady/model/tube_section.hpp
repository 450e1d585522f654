#pragma once

#include "study/steady/case.hpp"

/// A tube that is revolved is solved as its section, in x and the radius. These give the case with
/// all its points moved there; any other case stays as it is.
namespace wallflux::study::steady {

ForwardCase as_section(ForwardCase input);
SteadyCase as_section(SteadyCase input);

/// Turns vectors of the section into those at the case's own points.
void unfold_vectors(const Setup& given, const std::vector<Vec3>& points,
                    std::vector<Vec3>& vectors);

}  // namespace wallflux::study::steady
