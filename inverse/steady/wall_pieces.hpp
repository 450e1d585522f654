#pragma once

#include "inverse/common/smooth_field.hpp"
#include "inverse/steady/problem.hpp"

namespace wallflux::inverse {

/// A connected piece of a hidden wall, such as one side of a slot.
struct WallPiece {
  int wall = 0;
  std::vector<int> elements;
  Index first_row = 0;
  Index rows = 0;
  double area = 0;
  SmoothField field;
  /// Smooth modes of flux: (rows, shapes), orthonormal under the field's weights. The first is 1.
  Matrix shapes;
  Index first_shape = 0;
  /// For sinks: the patterns of flux that they can make beside the shapes, and the next finer
  /// modes.
  Matrix ripples;
  Matrix finer_modes;
  std::vector<Matrix> covariances;  ///< Of the shapes, for each candidate smoothness.
  Vector finer_variances;           ///< What each leaves to the finer modes.
  std::vector<int> bodies;          ///< The layer or solid behind each row.
  /// On a panel: the piece that stands for this one's row, or -1, and how that piece's shapes look
  /// here: (these shapes, those), without the levels.
  int row_leader = -1;
  Matrix from_leader;
};

/// Pieces whose effect on each other is kept in full. A panel has one zone for each wall, and any
/// other part one for all.
struct Zone {
  std::size_t first_piece = 0;
  std::size_t end_piece = 0;
  Index first_row = 0;
  Index rows = 0;
  Index first_shape = 0;
  Index shapes = 0;
  /// The smooth modes in which the field of another zone arrives, (rows, modes), and what takes
  /// values on the rows to their coefficients.
  Matrix far_modes;
  Matrix far_projector;
};

/// Whether there are so many walls that each is worked on with its neighbours alone.
bool is_panel(int dimension, std::size_t walls);
bool is_panel(const SteadyProblem& problem);
/// How many shapes each of so many pieces may have.
int shapes_per_piece(int dimension, std::size_t pieces);

/// The hidden walls, cut into pieces and gathered into zones. Their rows run piece by piece.
class WallPieces {
 public:
  explicit WallPieces(const SteadyProblem& problem);

  /// The node of the wall boundary behind each wall row, and the reverse: -1 off the walls.
  const std::vector<int>& wall_nodes() const { return wall_nodes_; }
  Index row_of(int node) const { return row_of_node_[node]; }
  const std::vector<WallPiece>& pieces() const { return pieces_; }
  const std::vector<Zone>& zones() const { return zones_; }
  int zone_of_row(Index row) const;
  Index shape_count() const { return zones_.back().first_shape + zones_.back().shapes; }
  /// The most shapes that this piece may have.
  int most_shapes(const WallPiece& piece) const;

  /// The coefficients of the shapes that best match values on the wall rows, or on a zone's.
  Matrix project(const Matrix& on_walls) const;
  Matrix project(const Zone& zone, const Eigen::Ref<const Matrix>& on_zone) const;
  Matrix expand(const Matrix& coefficients) const;

  /// What a method gives a piece; see WallPiece.
  struct Shapes {
    Matrix shapes;
    Matrix ripples;
    Matrix finer_modes;
  };

 protected:
  void set_shapes(std::vector<Shapes> all);

 private:
  void gather_zones(bool apart);
  void link_rows();
  std::vector<Vec3> points_about_centre(const WallPiece& piece) const;

  std::shared_ptr<const bem::Boundary> boundary_;
  std::vector<std::string> rows_of_walls_;
  std::vector<int> wall_nodes_;
  std::vector<Index> row_of_node_;
  std::vector<WallPiece> pieces_;
  std::vector<Zone> zones_;
};

}  // namespace wallflux::inverse
