#include "inverse/steady/inputs/pattern.hpp"

#include <algorithm>

#include "inverse/common/smooth_field.hpp"

namespace wallflux::inverse {
namespace {

/// In 2D and 3D: enough for the shortest correlation length. Finer error is not lost, but counts
/// as the model's.
constexpr std::array pattern_modes{32, 48};

/// Mode 0 is the constant.
Pattern modes_between(const bem::Boundary& boundary, std::vector<int> nodes, int first, int end) {
  std::vector<Vec3> points;
  std::vector<double> areas;
  for (const int node : nodes) {
    points.push_back(boundary.nodes()[node].point);
    areas.push_back(std::abs(boundary.nodes()[node].area));
  }
  const SmoothField field(std::move(points), areas);
  const Matrix modes = field.modes(std::clamp(static_cast<int>(nodes.size() / 3), first + 1, end));
  Pattern pattern{std::move(nodes), modes.rightCols(modes.cols() - first)};
  // The modes nearly diagonalise each of these covariances.
  for (const Matrix& covariance :
       field.covariances(modes, {{0.1, 0.1}, {0.2, 0.2}, {0.4, 0.4}, {0.8, 0.8}})) {
    const Vector variances = covariance.diagonal().tail(pattern.modes.cols());
    pattern.shapes.emplace_back((variances / variances.sum()).cwiseAbs().cwiseSqrt());
  }
  return pattern;
}

}  // namespace

Matrix Pattern::on_boundary(Index size, const Vector& weights) const {
  Matrix all = Matrix::Zero(size, modes.cols());
  all(nodes, Eigen::all) = weights.asDiagonal() * modes;
  return all;
}

std::shared_ptr<const Pattern> uniform_pattern(std::vector<int> nodes) {
  const Index count = std::ssize(nodes);
  return std::make_shared<const Pattern>(
      Pattern{std::move(nodes), Matrix::Ones(count, 1), {Vector::Ones(1)}});
}

std::shared_ptr<const Pattern> smooth_pattern(const bem::Boundary& boundary,
                                              std::vector<int> nodes) {
  return smooth_pattern(boundary, std::move(nodes), pattern_modes[boundary.mesh().dimension - 2]);
}

std::shared_ptr<const Pattern> smooth_pattern(const bem::Boundary& boundary, std::vector<int> nodes,
                                              int count) {
  return std::make_shared<const Pattern>(modes_between(boundary, std::move(nodes), 0, count));
}

Pattern variation_pattern(const bem::Boundary& boundary, std::vector<int> nodes, int count) {
  return modes_between(boundary, std::move(nodes), 1, 1 + count);
}

}  // namespace wallflux::inverse
