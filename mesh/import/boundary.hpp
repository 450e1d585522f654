#pragma once

#include "mesh/import/file_model.hpp"
#include "mesh/import/narrow_bands.hpp"
#include "mesh/import/narrow_faces.hpp"
#include "mesh/surface/surface_mesh.hpp"

/// From the elements of Gmsh's model to a closed boundary with outward normals.
namespace wallflux::mesh {

/// A boundary in the model's coordinates. Element::surface indexes the faces: mesh.surfaces holds
/// their names, which may be empty or repeat.
struct Boundary {
  SurfaceMesh mesh;
  std::vector<int> numbers;        ///< Of each face, as the user sees it; `unnumbered` if none.
  std::vector<std::size_t> nodes;  ///< Gmsh's node at each point; 0 for a middle that it lacks.
  std::vector<std::string> notes;  ///< What was mended.
  NarrowFaces narrow;              ///< Of a CAD outline, by Gmsh's tags.
  /// Gmsh's nodes inside those faces and on their ends.
  std::set<std::size_t> narrow_nodes;
  std::vector<NarrowBand> bands;  ///< Of an outline of facets.

  static constexpr int unnumbered = -1;
  int add_face(int number, const std::string& name) {
    numbers.push_back(number);
    mesh.surfaces.push_back(name);
    return static_cast<int>(numbers.size()) - 1;
  }
};

/// Edge i of an element runs from corner i to the next, and the point at its middle identifies it.
/// The edges of a line are its two ends.
inline int edge_point(const Element& element, int edge) {
  return element.points[element.shape == Shape::line ? edge : corner_count(element.shape) + edge];
}

struct EdgeUse {
  int element = 0;
  int edge = 0;
};
/// For each point, the elements that have it as the point of an edge.
std::vector<std::vector<EdgeUse>> edge_uses(const SurfaceMesh& mesh);

/// The elements of the faces of a meshed CAD model that bound the solid.
Boundary read_cad_boundary(const FileModel& model);
/// The boundary of a mesh file's volume elements, or its surface elements if it has no others.
Boundary read_mesh_boundary(const FileModel& model);

/// Merges duplicate points, joins bodies that touch, and refuses a boundary that is not closed or
/// has an internal face.
void close_boundary(const FileModel& model, Boundary& boundary);
/// Refuses elements that cross or lie on each other.
void refuse_crossings(const FileModel& model, const Boundary& boundary);
/// A warning if two bodies of an oriented boundary all but touch; else empty.
std::string hairline_gap(const FileModel& model, const Boundary& boundary);
/// Turns every normal out of the solid, and numbers the bodies.
void orient_boundary(const FileModel& model, Boundary& boundary);
/// Divides the unnumbered faces at their sharp edges, and numbers the pieces.
void number_faces(Boundary& boundary);

/// The least Jacobian of an element over that at its centre; not positive if it is folded.
double evenness(const SurfaceMesh& mesh, const Element& element);
inline double angle_between(const Vec3& a, const Vec3& b) {
  return std::atan2(norm(cross(a, b)), dot(a, b));
}
/// The angle in radians between the normals of two oriented elements at their common edge.
double bend_between(const SurfaceMesh& mesh, const EdgeUse& first, const EdgeUse& second);
/// Any sharper bend is an edge of the part, and any gentler one is curvature.
inline constexpr double sharp_bend = 0.44;  // 25 degrees
/// An edge of the part that turns more sharply has a corner there.
inline constexpr double sharp_turn = 1.5 * sharp_bend;

/// The face of an element, as a message names it.
std::string face_text(const FileModel& model, const Boundary& boundary, int element);

void drop_unused_points(Boundary& boundary);

}  // namespace wallflux::mesh
