#pragma once

#include "inverse/steady/estimate.hpp"
#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {

/// Sets `resolution` and `averaged` on a piece. A feature is a Gaussian bump about a place, less
/// its mean over the wall. It is resolved if the estimate would recover half of it, and its width
/// is that at half its height. `recovered` is the resolution matrix of the piece's coefficients.
void add_resolution(WallEstimate& walls, const WallFit& fit, std::size_t piece,
                    const Matrix& recovered);

}  // namespace wallflux::inverse
