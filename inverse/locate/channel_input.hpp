#pragma once

#include "inverse/steady/inputs/uncertain_input.hpp"
#include "mesh/channel/leeway.hpp"

namespace wallflux::inverse::locate {

/// The `count` moves of a meshed channel from `first` on, as an uncertain input, in m. It is
/// linear: the caller meshes again where it moves far. `wall` indexes SteadyProblem::walls, and
/// `refinement` is that of its mesh.
UncertainInput channel_move_error(const SteadyProblem& problem, std::size_t wall,
                                  const mesh::Leeway& leeway, int first, int count,
                                  double refinement);

}  // namespace wallflux::inverse::locate
