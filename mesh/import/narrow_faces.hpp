#pragma once

#include <functional>
#include <map>
#include <set>
#include <vector>

#include "core/vec3.hpp"

/// Fillets, chamfers and other narrow faces of Gmsh's model are covered by one row of long
/// elements. How sharply they bend across their width then sets no element size.
namespace wallflux::mesh {

struct NarrowFaces {
  struct Curve {
    std::vector<Vec3> points;  ///< From end to end.
    double length = 0;
    double turn = 0;       ///< Radians.
    double curvature = 0;  ///< The greatest.
  };
  /// The two long sides of a face. With equally many nodes on them, the row is of quadrilaterals.
  struct Mates {
    int first = 0;
    int second = 0;
    double width = 0;
  };

  std::set<int> faces;  ///< With the small patches in which they meet.
  std::map<int, Curve> sides;
  std::map<int, Curve> ends;  ///< The curves that run across them.
  std::vector<Mates> mates;
};

/// The shorter side of the rectangle that has this area and perimeter.
double width_of_strip(double area, double perimeter);
/// Whether a face is narrow, and long for its width. `extent` is the diagonal of the part's box.
bool is_slender(double width, double perimeter, double extent);

NarrowFaces find_narrow_faces(double extent);

/// Fixes the mesh of the narrow faces, for an outline whose other sizes Gmsh takes from curvature.
void outline_narrow_faces(const NarrowFaces& narrow, double largest, double per_turn);

/// Tells Gmsh to mesh with these sizes, adjusted so that the narrow faces get regular rows. `size`
/// must outlive the meshing.
void set_sizes(const NarrowFaces& narrow, const std::function<double(const Vec3&)>& size);

}  // namespace wallflux::mesh
