#pragma once

#include <optional>

#include "mesh/volume/volume_mesh.hpp"

namespace wallflux::mesh {

/// For a graded plate of one body with many parallel holes of constant section. Its middle plane is
/// meshed with triangles, which are swept along the holes into layers of prisms. That takes a small
/// share of the time that Gmsh needs to fill a volume, and grows only as the number of holes.
///
/// Gives nothing for any other part, or if the triangles fold.
std::optional<VolumeMesh> mesh_by_sweeping(const Geometry& geometry,
                                           const VolumeMeshOptions& options);

}  // namespace wallflux::mesh
