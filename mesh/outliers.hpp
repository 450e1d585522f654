#pragma once

#include <vector>

#include "core/vec3.hpp"

namespace wallflux::mesh {

/// The points whose residual lies more than five standard deviations both from zero and from the
/// median of its nearest neighbours, as a dead pixel's does. A feature that the fit missed shows
/// in the neighbours too, and so is kept. Deviations are estimated by medians, and are at least
/// `least_deviation`. A NaN residual takes no part.
std::vector<int> isolated_outliers(const std::vector<Vec3>& points,
                                   const std::vector<double>& residuals, double least_deviation,
                                   int neighbours);

}  // namespace wallflux::mesh
