#pragma once

#include "mesh/import/boundary.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::mesh {

/// The element size that boundary elements need on a part: the least of a share of the part's
/// size, a share of a turn where it curves, a multiple of the wall's thickness and, in 2D, a small
/// size at each corner. Away from each such place it grows linearly.
class PartSizes {
 public:
  /// `outline` is any closed, oriented mesh that follows the part's shape.
  explicit PartSizes(const Boundary& outline);

  double operator()(const Vec3& point) const { return limit_at(point).size; }
  /// The number of quadrilaterals, or of lines, that these sizes would give on a mesh.
  double element_count(const SurfaceMesh& mesh) const;
  /// The same, by the face that calls for them; -1 stands for the size of the part.
  std::map<int, double> counts_by_cause(const SurfaceMesh& mesh) const;

 private:
  struct Seed {
    Vec3 point;
    double size;
    int face;  ///< The one that calls for it.
  };

  Seed limit_at(const Vec3& point) const;
  void add(const Seed& seed);
  void add_along(const Vec3& from, const Vec3& to, double size, int face);
  void settle();
  void add_curvature(const Boundary& boundary);
  void add_rims(const Boundary& boundary);
  void add_thickness(const SurfaceMesh& outline);
  void add_corners(const SurfaceMesh& outline);

  double largest_ = 0;
  double smallest_ = 0;
  double growth_ = 0;  ///< Of the size, per unit of distance.
  std::vector<Seed> seeds_;

  // The seeds that matter, for searching.
  std::vector<Seed> kept_;
  double least_ = infinity;
  BoxTree tree_;
};

}  // namespace wallflux::mesh
