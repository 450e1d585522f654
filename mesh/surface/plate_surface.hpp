#pragma once

#include "mesh/geometry/geometry.hpp"
#include "mesh/surface/surface_mesh.hpp"

namespace wallflux::mesh {

/// A plate is meshed as it is, or with its holes filled for the sink method.
enum class Holes { open, filled };

/// The surfaces of a plate's mesh begin with these. Each hole's wall follows, or if the holes are
/// filled the surfaces that `cap_names` gives.
enum PlateSurface : int { top_surface, bottom_surface, side_surface };

/// The fictitious surfaces that close a filled hole: its inlet and its exit. A filled slot has
/// these for each of its two blocks.
std::vector<std::string> cap_names(const Hole& hole);

/// The boundary of a 3D plate, graded towards its holes. Surfaces meet without sharing points,
/// which discontinuous elements do not need.
SurfaceMesh mesh_plate(const Geometry& geometry, const MeshOptions& options, Holes holes,
                       const std::vector<SizeLimit>& limits = {});

/// A filled plate on a uniform grid, as in Silieti (2004). A cell whose centre lies in a hole's
/// opening belongs to its cap.
SurfaceMesh mesh_plate_grid(const Geometry& geometry, std::array<int, 3> counts);

/// Of the plate's section at a height, anticlockwise.
std::vector<Vec3> corners_at(const Plate& plate, double z);

}  // namespace wallflux::mesh
