#include "inverse/steady/wall_shapes.hpp"

#include <algorithm>
#include <map>

namespace wallflux::inverse {
namespace {

/// A body with less of the wall than this has too few sample points for modes of its own.
constexpr double least_body_share = 0.04;

SmoothField field_on(const bem::Boundary& boundary, const std::vector<int>& nodes,
                     const WallPiece& piece, const std::vector<int>& rows) {
  std::vector<Vec3> points;
  std::vector<double> areas;
  for (const int row : rows) {
    points.push_back(boundary.nodes()[nodes[piece.first_row + row]].point);
    areas.push_back(piece.field.weights()[row]);
  }
  return {std::move(points), areas};
}

}  // namespace

Matrix wall_shapes(const bem::Boundary& boundary, const std::vector<int>& nodes,
                   const WallPiece& piece, int count) {
  const Vector& weights = piece.field.weights();
  std::map<int, std::vector<int>> rows;
  for (int row = 0; row < piece.rows; ++row) {
    rows[piece.bodies[row]].push_back(row);
  }
  const auto share_of = [&](const auto& body) { return weights(body.second).sum(); };
  const int largest = std::ranges::max_element(rows, {}, share_of)->first;
  for (auto body = rows.begin(); body != rows.end();) {
    if (body->first != largest && share_of(*body) < least_body_share) {
      std::ranges::copy(body->second, std::back_inserter(rows[largest]));
      body = rows.erase(body);
    } else {
      ++body;
    }
  }
  if (rows.size() == 1) {
    return piece.field.modes(count);
  }
  // The constant stands in for the largest body's own.
  Matrix shapes = Matrix::Ones(piece.rows, 1);
  for (const auto& body : rows) {
    const int wanted = std::max(1, static_cast<int>(share_of(body) * count));
    const Matrix modes = field_on(boundary, nodes, piece, body.second).modes(wanted);
    const Index kept = modes.cols() - (body.first == largest ? 1 : 0);
    shapes.conservativeResizeLike(Matrix::Zero(piece.rows, shapes.cols() + kept));
    shapes(body.second, Eigen::lastN(kept)) = modes.rightCols(kept);
  }
  const Vector root = weights.cwiseSqrt();
  shapes = root.cwiseInverse().asDiagonal() * qr(root.asDiagonal() * shapes).q;
  shapes.col(0).setOnes();
  return shapes;
}

}  // namespace wallflux::inverse
