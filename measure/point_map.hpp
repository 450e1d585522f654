#pragma once

#include "core/samples.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::measure {

struct MappedValue {
  double value = 0;
  /// False if the point is much farther from the samples than they are from each other.
  bool covered = true;
};

/// A field that is known without noise at scattered points. Between them it is the plane through
/// the nearest by least squares, weighted so that it passes through each, and kept within their
/// range. A sample that lies behind another has a say only where the others leave the slope open.
/// So along a line the field is linear between neighbours, and two close samples make a step.
class PointMap {
 public:
  explicit PointMap(Samples samples);

  MappedValue operator()(const Vec3& point) const;
  const Samples& samples() const { return samples_; }

 private:
  Samples samples_;
  mesh::BoxTree tree_;
};

}  // namespace wallflux::measure
