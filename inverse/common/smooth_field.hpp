#pragma once

#include <vector>

#include "core/matrix.hpp"
#include "core/vec3.hpp"

namespace wallflux::inverse {

/// How quickly a field may vary over a wall: its correlation lengths along the wall's axis and
/// across it, as fractions of the wall's extent.
struct Smoothness {
  double along = 1;
  double across = 1;
  /// The correlation is exp(-distance / length), which keeps fine detail beside the broad.
  bool rough = false;
};

/// The candidates among which the data choose. A wall that is a curve has no `across`.
std::vector<Smoothness> smoothness_candidates(bool is_curve);
/// The same, and for a surface rough ones too: the streaks and separations of real flow.
std::vector<Smoothness> flow_smoothness_candidates(bool is_curve);

/// A random field of unit variance on one connected wall, known at a cloud of points. Its
/// correlation is Matern's of order 3/2, (1 + s) exp(-s) with s = sqrt(3) distance / length,
/// which allows a kink but no jump. Distance is measured through space, so the field needs no
/// mesh and is not flattened at the wall's rim.
class SmoothField {
 public:
  /// `areas` weigh the points. Without an `axis`, the wall's longest direction serves.
  SmoothField(std::vector<Vec3> points, const std::vector<double>& areas, Vec3 axis = {});

  /// The field's smoothest shapes, at most `count`: (points, modes), orthonormal under `weights`.
  /// The first is the constant 1.
  Matrix modes(int count) const;
  /// The covariance of the coefficients of `basis` (points, shapes) for each smoothness.
  std::vector<Matrix> covariances(const Matrix& basis,
                                  const std::vector<Smoothness>& candidates) const;

  /// The areas, scaled to add up to 1.
  const Vector& weights() const { return weights_; }
  /// The distance between the wall's farthest points, in m.
  double extent() const { return extent_; }
  /// Up to `count` points spread evenly over the wall.
  std::vector<int> spread(int count) const;

 private:
  Matrix correlation(const std::vector<int>& rows, const std::vector<int>& columns,
                     Smoothness smoothness) const;

  std::vector<Vec3> points_;
  Vector weights_;
  Vec3 axis_;
  double extent_ = 0;
};

}  // namespace wallflux::inverse
