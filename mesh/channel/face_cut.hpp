#pragma once

#include <functional>

#include "mesh/geometry/geometry.hpp"
#include "mesh/surface/surface_mesh.hpp"

namespace wallflux::mesh {

/// Where a passage meets a face, which may be curved.
struct Opening {
  Vec3 centre;
  std::vector<Vec3> rim;  ///< On the face: the ends and middles of its edges in turn.
  std::function<double(const Vec3&)> size;
  double cap_size = 0;
  int cap = -1;  ///< The surface that closes it; negative leaves it open.
};

/// Meshes the face again round the opening: in its tangent plane, as far as it has not turned away
/// from that, and then lifted back onto the old elements. Returns false, and leaves the mesh as it
/// is, if the rim does not lie within that part of the face or would fold an element.
[[nodiscard]] bool cut_opening(SurfaceMesh& mesh, const Opening& opening, Cells cells);

}  // namespace wallflux::mesh
