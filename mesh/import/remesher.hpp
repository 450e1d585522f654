#pragma once

#include <functional>
#include <optional>

#include "mesh/import/boundary.hpp"

namespace wallflux::mesh {

enum class Edges { curved, straight };

/// Covers an outline in 3D with even triangles of the size wanted, by the
/// splitting, collapsing, flipping and smoothing of Botsch and Kobbelt (2004). Its points lie on
/// the given surface, whose sharp edges, corners and edges between faces it keeps. Bodies are not
/// numbered. Gmsh can remesh facets only after cutting them into jagged patches, and often fails.
///
/// Each narrow band gets a row of long triangles, and is a further face with the name and number of
/// its own. Bands that rows cannot follow are taken out of `outline.bands`. Then there is no
/// result, for they call for smaller sizes.
std::optional<Boundary> remesh(Boundary& outline, const std::function<double(const Vec3&)>& size,
                               Edges edges);

}  // namespace wallflux::mesh
