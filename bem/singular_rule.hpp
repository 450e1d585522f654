#pragma once

#include "bem/boundary.hpp"

namespace wallflux::bem {

/// A rule for an element's integrals from a point inside that element, where the kernels grow as
/// 1/r, or as ln r on a line.
std::vector<mesh::WeightedLocal> singular_rule(const mesh::Patch& patch, mesh::Local pole,
                                               Quadrature quadrature);

}  // namespace wallflux::bem
