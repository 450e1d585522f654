#pragma once

#include <set>

#include "mesh/import/draped_mesh.hpp"

namespace wallflux::mesh {

/// Covers the narrow bands of a draped mesh like ladders. Stations face each other on the two sides
/// of a band, and a rung joins each pair. Long cells lie between the rungs.
class BandRows {
 public:
  /// Fixes stations at the spacing that `size` asks for, in a mesh that is not yet edited. The
  /// remesher must then remove every other point of the bands.
  BandRows(DrapedMesh& mesh, const std::function<double(const Vec3&)>& size);

  /// Makes two rows of one in each band where a rung's rise passes this share of its length and
  /// this height.
  void double_rows(double share, double height);
  /// The middle of a curved edge inside a band. It bends as the sides do.
  Vec3 middle_of(const EditableMesh::Edge& edge) const;

 private:
  using Edge = EditableMesh::Edge;

  void add_stations(int from, int next, const std::function<double(const Vec3&)>& size);
  void add_station(int point);
  int opposite(int point, int band, const std::set<int>& own_lines);
  int point_on(int segment, const Vec3& place);
  bool is_rung(const Edge& edge) const;
  Vec3 ridge_of(const Edge& edge) const;

  DrapedMesh& mesh_;
  std::vector<std::set<int>> bands_at_;  ///< Beside each segment.
  /// The points on a segment that has been divided, by their share of it.
  std::map<int, std::map<double, int>> divided_;
  std::map<int, std::set<int>> stations_;  ///< On each line.
  std::map<int, double> reach_;            ///< The length of each station's rung.
  std::map<int, int> feet_;                ///< A station on the rung of each point inside a band.
};

}  // namespace wallflux::mesh
