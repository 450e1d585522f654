#include "inverse/steady/wall_pieces.hpp"

#include <algorithm>
#include <map>

#include "core/disjoint_sets.hpp"
#include "core/parallel.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::inverse {
namespace {

/// Shapes for each piece in 2D and 3D. The most are where the data of a thick wall stop feeling
/// further ones; a panel's thin wall has short holes, and needs fewer.
constexpr std::array most_piece_shapes{24, 140};
constexpr std::array panel_shapes{24, 40};
/// Up to this many, all shapes are worked on together, at a cost of their number cubed.
constexpr int shapes_together = 1200;
/// A row shares a shape among at least this many holes, whose areas agree to this share.
constexpr std::size_t least_row_holes = 3;
constexpr double like_area = 0.03;

/// The walls' mesh, in one piece across any contact: h does not jump there, as the temperature
/// does. In 2D a piece must stay one chain of elements.
mesh::SurfaceMesh welded_walls(const SteadyProblem& problem) {
  mesh::SurfaceMesh walls = problem.wall_boundary->mesh();
  if (!problem.volume || walls.dimension == 2) {
    return walls;
  }
  DisjointSets same(walls.points.size());
  for (const mesh::VolumeMesh::Interface& face : problem.volume->mesh().interfaces) {
    for (int corner = 0; corner < 3 && !face.periodic; ++corner) {
      same.join(face.nodes[0][corner], face.nodes[1][corner]);
    }
  }
  for (mesh::Element& element : walls.elements) {
    std::ranges::transform(element.points, element.points.begin(),
                           [&](int point) { return same.root(point); });
  }
  return walls;
}

std::vector<std::vector<int>> pieces_of(const mesh::SurfaceMesh& mesh,
                                        const std::vector<int>& elements) {
  const std::vector<int> numbers = mesh::connected_pieces(mesh, elements);
  std::vector<std::vector<int>> pieces(std::ranges::max(numbers) + 1);
  for (std::size_t i = 0; i < elements.size(); ++i) {
    pieces[numbers[i]].push_back(elements[i]);
  }
  return pieces;
}

void set_covariances(WallPiece& piece, const std::vector<Smoothness>& candidates) {
  const Index count = piece.shapes.cols();
  Matrix all(piece.rows, count + piece.finer_modes.cols());
  all.leftCols(count) = piece.shapes;
  if (piece.finer_modes.size() > 0) {
    all.rightCols(piece.finer_modes.cols()) = piece.finer_modes;
  }
  piece.covariances = piece.field.covariances(all, candidates);
  piece.finer_variances.resize(std::ssize(candidates));
  for (Index k = 0; Matrix & covariance : piece.covariances) {
    piece.finer_variances[k++] = covariance.diagonal().tail(all.cols() - count).sum();
    covariance.conservativeResize(count, count);
  }
}

}  // namespace

bool is_panel(int dimension, std::size_t walls) {
  return std::cmp_greater(walls * most_piece_shapes[dimension - 2], shapes_together);
}

bool is_panel(const SteadyProblem& problem) {
  return is_panel(problem.boundary->mesh().dimension, problem.walls.size());
}

int shapes_per_piece(int dimension, std::size_t pieces) {
  return std::clamp(shapes_together / static_cast<int>(pieces), panel_shapes[dimension - 2],
                    most_piece_shapes[dimension - 2]);
}

WallPieces::WallPieces(const SteadyProblem& problem)
    : boundary_(problem.wall_boundary), row_of_node_(boundary_->size(), -1) {
  const mesh::SurfaceMesh walls = welded_walls(problem);
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
    rows_of_walls_.push_back(problem.walls[wall].uniform ? "" : problem.walls[wall].row);
    for (std::vector<int>& elements : pieces_of(walls, problem.walls[wall].elements)) {
      const Index first_row = std::ssize(wall_nodes_);
      std::vector<Vec3> points;
      std::vector<double> areas;
      std::vector<int> bodies;
      double area = 0;
      for (const int index : boundary_->nodes_of(elements)) {
        const bem::Node& node = boundary_->nodes()[index];
        row_of_node_[index] = std::ssize(wall_nodes_);
        wall_nodes_.push_back(index);
        bodies.push_back(problem.volume ? problem.volume->mesh().faces[node.element].body : 0);
        points.push_back(node.point);
        areas.push_back(std::abs(node.area));
        area += node.area;
      }
      const Index rows = std::ssize(points);
      pieces_.push_back({static_cast<int>(wall), std::move(elements), first_row, rows, area,
                         SmoothField(std::move(points), areas, problem.walls[wall].axis)});
      pieces_.back().bodies = std::move(bodies);
    }
  }
  gather_zones(is_panel(problem));
}

void WallPieces::gather_zones(bool apart) {
  zones_.emplace_back();
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    if (apart && p > 0 && pieces_[p].wall != pieces_[p - 1].wall) {
      zones_.push_back({p, p, pieces_[p].first_row});
    }
    ++zones_.back().end_piece;
    zones_.back().rows += pieces_[p].rows;
  }
  parallel_for(std::ssize(zones_), [&](long z) {
    Zone& zone = zones_[z];
    zone.far_modes.resize(zone.rows, 0);
    Vector weights = Vector::Zero(zone.rows);
    for (std::size_t p = zone.first_piece; apart && p < zone.end_piece; ++p) {
      const WallPiece& piece = pieces_[p];
      const Matrix modes = piece.field.modes(
          std::min(most_shapes(piece), panel_shapes[boundary_->mesh().dimension - 2]));
      const Index first = zone.far_modes.cols();
      zone.far_modes.conservativeResizeLike(Matrix::Zero(zone.rows, first + modes.cols()));
      zone.far_modes.block(piece.first_row - zone.first_row, first, piece.rows, modes.cols()) =
          modes;
      weights.segment(piece.first_row - zone.first_row, piece.rows) = piece.field.weights();
    }
    zone.far_projector = zone.far_modes.transpose() * weights.asDiagonal();
  });
}

int WallPieces::zone_of_row(Index row) const {
  return static_cast<int>(std::ranges::upper_bound(zones_, row, {}, &Zone::first_row) -
                          zones_.begin() - 1);
}

int WallPieces::most_shapes(const WallPiece& piece) const {
  return std::clamp(static_cast<int>(piece.rows / 2), 1,
                    shapes_per_piece(boundary_->mesh().dimension, pieces_.size()));
}

void WallPieces::set_shapes(std::vector<Shapes> all) {
  Index first_shape = 0;
  for (Zone& zone : zones_) {
    zone.first_shape = first_shape;
    for (std::size_t p = zone.first_piece; p < zone.end_piece; ++p) {
      WallPiece& piece = pieces_[p];
      piece.shapes = std::move(all[p].shapes);
      piece.ripples = std::move(all[p].ripples);
      piece.finer_modes = std::move(all[p].finer_modes);
      piece.first_shape = first_shape;
      first_shape += piece.shapes.cols();
    }
    zone.shapes = first_shape - zone.first_shape;
  }
  const auto candidates = flow_smoothness_candidates(boundary_->mesh().dimension == 2);
  share_threads(std::ssize(pieces_), [&](long p) { set_covariances(pieces_[p], candidates); });
  if (zones_.size() > 1) {
    link_rows();
  }
}

std::vector<Vec3> WallPieces::points_about_centre(const WallPiece& piece) const {
  std::vector<Vec3> points;
  Vec3 centre;
  for (Index i = 0; i < piece.rows; ++i) {
    points.push_back(boundary_->nodes()[wall_nodes_[piece.first_row + i]].point);
    centre += piece.field.weights()[i] * points.back();
  }
  std::ranges::transform(points, points.begin(), [&](const Vec3& point) { return point - centre; });
  return points;
}

void WallPieces::link_rows() {
  std::map<std::string, std::vector<int>> rows;
  for (const Zone& zone : zones_) {
    const std::string& row = rows_of_walls_[pieces_[zone.first_piece].wall];
    if (!row.empty() && zone.end_piece == zone.first_piece + 1) {
      rows[row].push_back(static_cast<int>(zone.first_piece));
    }
  }
  for (auto& row : rows) {
    std::vector<int>& members = row.second;
    // A side of the plate may cut the holes at either end.
    const int middle = members[members.size() / 2];
    const WallPiece& leader = pieces_[middle];
    std::erase_if(members,
                  [&](int p) { return std::abs(pieces_[p].area / leader.area - 1) > like_area; });
    if (members.size() < least_row_holes || leader.shapes.cols() < 2) {
      continue;
    }
    const std::vector<Vec3> of_leader = points_about_centre(leader);
    const mesh::BoxTree tree = mesh::tree_of_points(of_leader);
    parallel_for(std::ssize(members), [&](long member) {
      WallPiece& piece = pieces_[members[member]];
      Matrix carried(piece.rows, leader.shapes.cols());
      for (Index i = 0; const Vec3& point : points_about_centre(piece)) {
        carried.row(i++) = leader.shapes.row(mesh::nearest_point(tree, of_leader, point));
      }
      piece.row_leader = middle;
      piece.from_leader =
          piece.shapes.transpose() * Matrix(piece.field.weights().asDiagonal() * carried);
      piece.from_leader.row(0).setZero();
      piece.from_leader.col(0).setZero();
    });
  }
}

Matrix WallPieces::project(const Zone& zone, const Eigen::Ref<const Matrix>& on_zone) const {
  Matrix coefficients(zone.shapes, on_zone.cols());
  for (std::size_t p = zone.first_piece; p < zone.end_piece; ++p) {
    const WallPiece& piece = pieces_[p];
    const Matrix weighted = piece.field.weights().asDiagonal() *
                            on_zone.middleRows(piece.first_row - zone.first_row, piece.rows);
    coefficients.middleRows(piece.first_shape - zone.first_shape, piece.shapes.cols()).noalias() =
        piece.shapes.transpose() * weighted;
  }
  return coefficients;
}

Matrix WallPieces::project(const Matrix& on_walls) const {
  Matrix coefficients(shape_count(), on_walls.cols());
  for (const Zone& zone : zones_) {
    coefficients.middleRows(zone.first_shape, zone.shapes) =
        project(zone, on_walls.middleRows(zone.first_row, zone.rows));
  }
  return coefficients;
}

Matrix WallPieces::expand(const Matrix& coefficients) const {
  Matrix on_walls(wall_nodes_.size(), coefficients.cols());
  for (const WallPiece& piece : pieces_) {
    on_walls.middleRows(piece.first_row, piece.rows).noalias() =
        piece.shapes * coefficients.middleRows(piece.first_shape, piece.shapes.cols());
  }
  return on_walls;
}

}  // namespace wallflux::inverse
