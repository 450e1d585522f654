#pragma once

#include "fem/elements.hpp"
#include "measure/element_projection.hpp"

namespace wallflux::study {

/// A condition at the slots of one surface of finite elements. Where it steps or peaks inside a
/// face, the slots keep its integral and stay within its range; elsewhere they take its values.
///
/// `rows` are the points of the table that the field interpolates, if any, so that no spot between
/// the nodes is overlooked. `field` is called from several threads.
Vector project_onto_surface(const fem::Elements& elements, int surface,
                            const measure::ByPosition& field, const std::vector<Vec3>& rows = {});

}  // namespace wallflux::study
