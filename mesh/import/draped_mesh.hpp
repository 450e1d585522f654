#pragma once

#include <functional>
#include <map>

#include "mesh/import/editable_mesh.hpp"
#include "mesh/search/surface_locator.hpp"

namespace wallflux::mesh {

/// An editable mesh that lies on a given surface. It keeps track of that surface's creases, which
/// are its sharp edges and the edges between its faces, and of the corners where they meet.
class DrapedMesh : public EditableMesh {
 public:
  using Ends = std::pair<int, int>;
  /// A piece of a crease as it was given, between two of the first points.
  struct Segment {
    Ends ends;
    Vec3 from;
    Vec3 to;
    int line;

    double share_at(const Vec3& point) const;  ///< Of the nearest place, from 0 to 1.
    Vec3 foot(const Vec3& point) const { return from + share_at(point) * (to - from); }
  };

  /// Faces from `first_band` on are narrow bands, inside which there are no creases.
  DrapedMesh(const SurfaceMesh& surface, int first_band);
  DrapedMesh(const DrapedMesh&) = delete;
  DrapedMesh& operator=(const DrapedMesh&) = delete;

  /// The line that an edge follows; negative if it is no crease.
  int line_of(int a, int b) const;
  std::vector<int> along_creases(int point) const;
  const std::vector<Segment>& segments() const { return segments_; }
  /// The nearest of the segments that `admits` by index; -1 if it admits none.
  int nearest_segment(const Vec3& point, const std::function<bool(int)>& admits) const;

  bool in_band(int triangle) const { return triangles[triangle].face >= first_band_; }
  bool touches_band(const Edge& edge) const { return in_band(edge.left) || in_band(edge.right); }
  bool touches_band(int point) const;

  Vec3 chord_middle(int a, int b) const { return (points[a] + points[b]) / 2; }
  Vec3 onto_line(const Vec3& point, int line) const;
  Vec3 onto_face(const Vec3& point, int triangle) const;
  /// Onto the line that the edge follows, or else its face.
  Vec3 onto(const Vec3& point, const Edge& edge) const;
  Vec3 middle_of(const Edge& edge) const { return onto(chord_middle(edge.a, edge.b), edge); }
  /// Of the given surface, at the place on a face that is nearest to a point.
  Vec3 normal_near(const Vec3& point, int face) const;

  /// As `split` and `collapse`, which would lose the creases.
  int divide(const Edge& edge, const Vec3& point);
  void merge(const Edge& edge);

  std::vector<bool> fixed;  ///< Points that neither move nor go, such as corners.

 private:
  void find_creases(const SurfaceMesh& surface, bool flat);
  bool is_corner(int point) const;
  void trace_lines();

  int first_band_;
  std::vector<Patch> patches_;
  std::vector<SurfaceLocator> faces_;
  std::vector<Segment> segments_;
  BoxTree segment_tree_;
  std::map<Ends, int> creases_;  ///< With the line of each, from 1.
};

}  // namespace wallflux::mesh
