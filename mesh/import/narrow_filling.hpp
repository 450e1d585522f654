#pragma once

#include "mesh/geometry/solid_model.hpp"
#include "mesh/import/boundary.hpp"

namespace wallflux::mesh {

/// Fills a CAD model whose narrow faces get rows of long elements, as for boundary elements. Gmsh's
/// own sizes would follow their bend across their width. Empty if the outline has no such faces.
decltype(SolidModel::mesher) narrow_face_mesher(const FileModel& model, const Boundary& outline);

}  // namespace wallflux::mesh
