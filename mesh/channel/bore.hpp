#pragma once

#include <array>
#include <functional>

#include "mesh/geometry/geometry.hpp"

/// The shape of a round channel, and its place in a filled body.
namespace wallflux::mesh {

/// A tube's frame along a cubic through two or more points. The direction from which angles count
/// is carried along without twist, in so many `steps`.
class Sweep {
 public:
  explicit Sweep(const std::vector<Vec3>& points, int steps = 400);

  /// The sum of the chords, over which `along` runs.
  double length() const { return knots_.back(); }
  /// Straight beyond the ends.
  Vec3 centre(double along) const;
  Vec3 tangent(double along) const;
  /// The unit vector from the centre towards the wall.
  Vec3 spoke(double along, double around) const;
  Vec3 point(double along, double around, double radius) const {
    return centre(along) + radius * spoke(along, around);
  }

 private:
  Vec3 slope(std::size_t knot) const;

  std::vector<Vec3> points_;
  std::vector<double> knots_;
  std::vector<Vec3> across_;
};

/// The nearest place on a face, and the normal there, out of the solid.
struct Foot {
  Vec3 point;
  Vec3 normal;
};
/// Finds it on the face of the inlet (0) or of the exit (1).
using FootFinder = std::function<Foot(int end, const Vec3& point)>;

/// A channel's wall between the faces at its ends. In 2D it is a circle, of unit length along z.
class Bore {
 public:
  Bore(const Channel& channel, FootFinder foot, int steps = 400);

  const Sweep& sweep() const { return sweep_; }
  /// Where a line of the tube meets the two faces, as values of `along`.
  std::array<double, 2> span(double around, double radius) const;
  /// `fraction` runs along that line from the inlet (0) to the exit (1).
  Vec3 point(double fraction, double around, double radius) const;

 private:
  Sweep sweep_;
  FootFinder foot_;  ///< Empty in 2D.
};

/// Points of the axis from end to end, in so many steps for each of the centreline; in 2D, one.
std::vector<Vec3> axis_of(const Channel& channel, int steps = 6);

/// The least distance between two such axes.
double distance_between(const std::vector<Vec3>& one, const std::vector<Vec3>& other);

}  // namespace wallflux::mesh
