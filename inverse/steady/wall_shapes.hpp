#pragma once

#include "inverse/steady/wall_pieces.hpp"

namespace wallflux::inverse {

/// About `count` smooth modes on a piece of wall, as WallPiece::shapes. Where it crosses from one
/// body to another the flux jumps, so each has modes of its own. `nodes` are those of the wall
/// rows.
Matrix wall_shapes(const bem::Boundary& boundary, const std::vector<int>& nodes,
                   const WallPiece& piece, int count);

}  // namespace wallflux::inverse
