#pragma once

#include "report/result.hpp"
#include "study/bodies.hpp"

namespace wallflux::report {

/// The summary's `bodies` and `interfaces`; and for several bodies, their tables and headline.
/// `times` are those of the levels, and empty in a steady study.
void add_bodies(const study::BodiesOutcome& outcome, const std::vector<double>& times,
                int dimension, Result& result);

/// For several bodies, numbers the cells of a grid of the solid by body, and adds a grid
/// "body-NAME" of each.
void add_body_grids(Grid& solid, const std::vector<std::string>& names,
                    const std::vector<int>& cell_bodies, Result& result);

}  // namespace wallflux::report
