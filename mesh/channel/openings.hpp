#pragma once

#include <functional>

#include "mesh/geometry/size_field.hpp"
#include "mesh/surface/plate_surface.hpp"

namespace wallflux::mesh {

/// Grades the sizes towards the geometry's channels, and towards where buried ones may lie.
void limit_near_channels(SizeField& sizes, const Geometry& geometry, double refinement);

/// Puts the geometry's channels into the mesh of the solid body. In 3D, the face at each end that
/// has no cap is meshed again round its rim, to `size` if that is given. Filled channels then get
/// the caps of `cap_names`, and open ones their walls. Throws InputError if a rim leaves its face.
SurfaceMesh with_channels(SurfaceMesh mesh, const Geometry& geometry, const MeshOptions& options,
                          Holes holes, const std::function<double(const Vec3&)>& size = {});

/// A text that differs whenever the mesh for a channel would.
std::string channel_key(const Channel& channel);

}  // namespace wallflux::mesh
