#pragma once

#include <vector>

#include "bem/boundary.hpp"
#include "core/samples.hpp"
#include "measure/element_projection.hpp"
#include "measure/surface_fit.hpp"

/// Where a condition steps or peaks inside an element, the nodes get its projection.
///
/// `values` are at the nodes of the surface's elements, in their order. With `bounded`, they stay
/// within what the condition takes on the element, as h and temperatures must; the integral is
/// still kept.
namespace wallflux::study::steady {

using measure::ByPosition;

void integrate_formula(const bem::Boundary& boundary, const std::vector<int>& elements,
                       const ByPosition& formula, bool bounded, std::vector<double>& values);

/// Where the smooth `fit` misses a table, each of its points stands for the area nearest to it.
void integrate_table(const bem::Boundary& boundary, const Samples& table,
                     const measure::SurfaceFit& fit, bool bounded, std::vector<double>& values);

/// Where h and the fluid's temperature step together, the heat depends on their product. Shifts
/// `fluid_values` on such elements to keep the integral of that too.
void integrate_product(const bem::Boundary& boundary, const std::vector<int>& elements,
                       const ByPosition& h, const ByPosition& fluid,
                       const std::vector<double>& h_values, std::vector<double>& fluid_values);

}  // namespace wallflux::study::steady
