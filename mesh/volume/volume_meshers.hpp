#pragma once

#include "mesh/volume/volume_mesh.hpp"

/// Sources of volume meshes. They leave cells in either orientation and faces unlinked
/// to them, and may leave unused points: make_volume_mesh finishes their work.
namespace wallflux::mesh {

/// For a tube, or a plate without holes.
VolumeMesh mesh_in_layers(const Geometry& geometry, const VolumeMeshOptions& options);
VolumeMesh mesh_with_gmsh(const Geometry& geometry, const VolumeMeshOptions& options);

/// Gives the named sides of a plate the faces of "sides" that lie on them.
void name_side_faces(const Geometry& geometry, VolumeMesh& mesh);

/// Refuses a mesh of about this many cells if its factorisation could not fit in memory.
void require_room_for_cells(double cells);

}  // namespace wallflux::mesh
