#pragma once

#include "mesh/geometry/geometry.hpp"
#include "mesh/import/boundary.hpp"

namespace wallflux::mesh {

/// The checked and oriented boundary of a file: its own elements, or for CAD a mesh of triangles
/// that is just fine enough to show its shape. Every face has a number.
Boundary outline_of(const GmshSession& session, const FileModel& model);

/// Gives every face of an outline a name: that of the choice that lists its number, else the
/// file's own, else that of the first box that holds it, else "face" and its number. Then
/// finds the narrow bands among facets, each of which has one name.
void name_faces(const FileModel& model, const GeometryFile& file, Boundary& outline);

/// Gives another mesh of the part the faces of its outline, which it matches by their numbers.
void take_faces(const Boundary& outline, Boundary& boundary);

/// The name of a face that nobody has named.
std::string default_face_name(int number);

/// The box of each face.
std::vector<Box> boxes_of_faces(const SurfaceMesh& mesh);

/// Meshes a CAD model's boundary with curved elements, of the sizes that Gmsh has been given.
Boundary mesh_cad_boundary(const GmshSession& session, const FileModel& model,
                           const NarrowFaces& narrow);

/// Forgets the model's mesh and every wish of the file's about element sizes.
void reset_meshing();

}  // namespace wallflux::mesh
