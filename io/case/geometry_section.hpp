#pragma once

#include "io/case/case_file.hpp"
#include "mesh/geometry/geometry.hpp"

namespace wallflux::io {

/// Reads [geometry]. Holes are known to lie inside their plate and clear of each other.
mesh::Geometry read_geometry(const Section& root);

/// Reads mesh.refinement and mesh.cells.
mesh::MeshOptions read_mesh_options(const Section& root);

/// From geometry.axisymmetric: the coordinate that is the radius.
std::optional<int> read_radial_axis(const Section& root, const mesh::Geometry& geometry);

}  // namespace wallflux::io
