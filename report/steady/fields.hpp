#pragma once

#include "report/result.hpp"
#include "study/steady/outcome.hpp"

namespace wallflux::report::steady {

/// surface.vtu and walls.vtu; with bands resolution.vtu, and on request interior.vtu.
/// `walls_estimated` makes the report show the walls' h rather than their q.
void add_grids(const study::steady::PartOutcome& outcome, bool whole_interior, bool walls_estimated,
               Result& result);

/// probes.csv
void add_probes(const std::vector<Vec3>& points, const study::steady::PointValues& found,
                int dimension, Result& result);

}  // namespace wallflux::report::steady
