#pragma once

#include <array>
#include <functional>

#include "bem/boundary.hpp"
#include "core/matrix.hpp"

namespace wallflux::inverse {

/// E, which interpolates a field of the solid at the nodes of its boundary. Every face has the same
/// small block of it.
class FaceSampler {
 public:
  FaceSampler(const bem::Boundary& boundary, Index solid_nodes);

  /// E U, and E^T diag(weights) values.
  Matrix sample(const Matrix& fields) const;
  Matrix spread(const Vector& weights, const Matrix& values) const;
  /// Calls add(row, column, value) for the entries of E^T diag(weights) E, face by face.
  void for_each_product(const Vector& weights,
                        const std::function<void(int, int, double)>& add) const;

 private:
  static constexpr int most = 6;
  using Values = Eigen::Matrix<double, most, 1>;

  int count_ = 0;                            ///< Of a face's nodes, and of its points.
  Eigen::Matrix<double, most, most> block_;  ///< (nodes, points), padded with zeros
  std::vector<std::array<int, most>> points_;
  Index solid_nodes_;
};

}  // namespace wallflux::inverse
