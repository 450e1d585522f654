#pragma once

#include <functional>

#include "mesh/geometry/geometry.hpp"
#include "mesh/surface/surface_mesh.hpp"

namespace wallflux::mesh {

/// A level face of a plate, for Gmsh to mesh.
struct FlatFace {
  /// The corners of its rectangle. Empty for a cap, whose one rim is its outline.
  std::vector<Vec3> corners;
  /// Closed curves of edge ends and middles in turn. Each edge becomes one element's edge.
  std::vector<std::vector<Vec3>> rims;
  bool faces_up = true;
  int surface = 0;
  std::function<double(const Vec3&)> size;

  const std::vector<Vec3>& outline() const { return corners.empty() ? rims.front() : corners; }
};

/// The area of a level polygon; negative if it runs clockwise.
double area_within(const std::vector<Vec3>& loop);

/// Meshes the faces and appends them, with their edges curved to follow the rims. Returns the
/// first face on which that folds an element, however it is meshed, or else null.
[[nodiscard]] const FlatFace* add_flat_faces(SurfaceMesh& mesh, const std::vector<FlatFace>& faces,
                                             Cells cells);

}  // namespace wallflux::mesh
