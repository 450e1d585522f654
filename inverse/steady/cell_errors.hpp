#pragma once

#include "inverse/steady/problem.hpp"

namespace wallflux::inverse {

/// For each element of the boundary: the rms error of temperature, in K, that finite elements make
/// because the measured or known flux curves across it. Boundary elements carry such a flux into
/// the solid exactly, so for them, and on surfaces without readings, it is nil.
Vector cell_errors(const SteadyProblem& problem);

}  // namespace wallflux::inverse
