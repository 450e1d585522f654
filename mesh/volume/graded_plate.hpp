#pragma once

#include "mesh/geometry/gmsh_session.hpp"
#include "mesh/volume/volume_mesh.hpp"

namespace wallflux::mesh {

inline bool is_graded_plate(const Geometry& geometry, const VolumeMeshOptions& options) {
  return options.graded && geometry.plate && geometry.dimension == 3;
}

/// Of the cells far from any hole, before refinement.
double largest_graded_size(const Plate& plate, const VolumeMeshOptions& options);

void require_room_for_graded_plate(const Geometry& geometry, const VolumeMeshOptions& options);

/// Meshes Gmsh's model of a 3D plate with cells that grow away from its holes. `unit` is the
/// model's, in m.
void mesh_graded_plate(const GmshSession& session, const Geometry& geometry,
                       const VolumeMeshOptions& options, double unit);

}  // namespace wallflux::mesh
