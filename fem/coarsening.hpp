#pragma once

#include "fem/solver.hpp"

namespace wallflux::fem {

/// Estimates the error that the mesh and the step leave in a trajectory, (nodes, levels), by
/// Richardson's rule for second order: a third of the change when the problem is solved again with
/// elements and steps of twice the size. It needs at least two steps.
///
/// `coarse` brings those elements and the coolant networks on them, and its `h_pattern` where that
/// is not NaN; all else is taken from `fine`.
Matrix discretisation_error(const Problem& fine, const Trajectory& trajectory,
                            const Problem& coarse);

}  // namespace wallflux::fem
