#pragma once

#include "mesh/volume/volume_mesh.hpp"

/// The two sources of volume meshes. They leave cells in either orientation and faces unlinked
/// to them, and may leave unused points: make_volume_mesh finishes their work.
namespace wallflux::mesh {

/// For a tube, or a plate without holes.
VolumeMesh mesh_in_layers(const Geometry& geometry, const VolumeMeshOptions& options);
VolumeMesh mesh_with_gmsh(const Geometry& geometry, const VolumeMeshOptions& options);

/// Refuses a mesh of about this many cells if its factorisation could not fit in memory.
void require_room_for_cells(double cells);

}  // namespace wallflux::mesh
