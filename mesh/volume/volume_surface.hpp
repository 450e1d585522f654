#pragma once

#include "mesh/surface/surface_mesh.hpp"
#include "mesh/volume/volume_mesh.hpp"

namespace wallflux::mesh {

/// The boundary of a mesh in 2D or 3D. It has the mesh's points, and an element for each face, in
/// their order. It is open where the part is periodic or meets its axis of revolution.
SurfaceMesh surface_of(const VolumeMesh& volume);

}  // namespace wallflux::mesh
