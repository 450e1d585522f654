#pragma once

#include "mesh/geometry/geometry.hpp"
#include "mesh/surface/surface_mesh.hpp"

namespace wallflux::mesh {

/// The boundary of a tube or of the user's file. The elements of a .msh file are kept as they
/// are, whatever the options. A face that has no name is the surface "face" and its number.
SurfaceMesh mesh_part_surface(const Geometry& geometry, const MeshOptions& options);

/// Whether MeshOptions have no effect, because the part comes as a mesh.
bool has_fixed_mesh(const Geometry& geometry);

/// What a geometry file holds.
struct PartSurvey {
  /// A mesh that shows the shape, in metres. It has one surface for each face, so names repeat.
  SurfaceMesh faces;
  std::vector<int> numbers;  ///< Of the faces.
  std::vector<bool> named;
  std::vector<std::string> notes;  ///< What was mended.
  /// The name and the number of each solid, and the pairs that touch; none for a mere boundary.
  std::vector<std::string> body_names;
  std::vector<int> body_numbers;
  std::vector<std::array<int, 2>> touching;
};

/// Reads a file and checks its boundary. Every fault is an InputError that gives its place.
PartSurvey survey_part(const GeometryFile& file);

}  // namespace wallflux::mesh
