#pragma once

#include "mesh/geometry/geometry.hpp"
#include "mesh/import/boundary.hpp"

namespace wallflux::mesh {

/// Meshes a CAD or STL model for boundary elements. The result has the faces of the named outline.
Boundary mesh_file_surface(const GmshSession& session, const FileModel& model, Boundary outline,
                           const MeshOptions& options);

/// The text of faces_to_blame.
std::string costly_faces(const FileModel& model, const Boundary& outline);

}  // namespace wallflux::mesh
