#pragma once

#include "inverse/steady/inputs/uncertain_input.hpp"

namespace wallflux::inverse {

/// The columns of a hidden wall that moves, by Hadamard's formula, which needs no new matrix.
/// `move` gives the displacement d of a point of the wall's mesh for each of `count` unknowns.
///
/// With u the potential, n the normal, grad and div along the wall, and the wall's law carried
/// with it, the move acts on a test function w like the outflow
///   integral of [(d.n) grad u + q d] . grad w + q w div d,
/// and along each rim the face that grows by d.m adds its own flux. `faces` are the boundary's
/// elements on which the rims lie, if not a plate's top and bottom.
InputColumns moving_wall_columns(const SteadyProblem& problem, const NodalSolution& at,
                                 std::size_t wall, Index count,
                                 const std::function<Vec3(int point, Index unknown)>& move,
                                 const std::vector<int>& faces = {});

}  // namespace wallflux::inverse
