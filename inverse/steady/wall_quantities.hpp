#pragma once

#include "inverse/steady/estimate.hpp"
#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {

/// Sets T, q, h and the heat on the walls as the fit's laws give them, and makes room for the rest.
void set_wall_values(WallEstimate& walls, const WallFit& fit, const WallLaws& laws);

/// Sets their derivatives by a zone's variables.
void set_sensitivities(WallEstimate& walls, const WallFit& fit, const WallLaws& laws,
                       std::size_t zone, const ZoneVariables& variables);

/// Drops the derivatives by all other variables of the zone.
void keep_variables(WallEstimate& walls, std::size_t zone, const std::vector<Index>& kept);

}  // namespace wallflux::inverse
