#include <gmsh.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "mesh/geometry/gmsh_session.hpp"
#include "mesh/import/narrow_faces.hpp"

namespace wallflux::mesh {
namespace {

using Size = std::function<double(const Vec3&)>;

/// Bounds the cost of a side that has a kink.
constexpr double most_outline_steps = 400;

/// The integral of ds / size.
double elements_along(const NarrowFaces::Curve& curve, const Size& size) {
  double count = 0;
  for (std::size_t i = 1; i < curve.points.size(); ++i) {
    const Vec3& from = curve.points[i - 1];
    const Vec3 step = curve.points[i] - from;
    const int pieces = 1 + static_cast<int>(8 * norm(step) / size(from + step / 2));
    for (int piece = 0; piece < pieces; ++piece) {
      count += norm(step) / pieces / size(from + (piece + 0.5) / pieces * step);
    }
  }
  return count;
}

/// Raises the count of each side to that of its mates, and of theirs.
void equalise(std::map<int, double>& counts, const std::vector<NarrowFaces::Mates>& mates) {
  for (bool changed = true; changed;) {
    changed = false;
    for (const auto& pair : mates) {
      double& first = counts.at(pair.first);
      double& second = counts.at(pair.second);
      changed = changed || first < second || second < first;
      first = second = std::max(first, second);
    }
  }
}

}  // namespace

void outline_narrow_faces(const NarrowFaces& narrow, double largest, double per_turn) {
  std::map<int, double> counts;
  for (const auto& [tag, side] : narrow.sides) {
    const double wanted = side.length * std::max(1 / largest, side.curvature * per_turn / (2 * pi));
    counts[tag] = std::clamp(std::ceil(wanted), 1.0, most_outline_steps);
  }
  equalise(counts, narrow.mates);
  for (const auto& [tag, count] : counts) {
    gmsh::model::mesh::setTransfiniteCurve(tag, static_cast<int>(count) + 1);
  }
  for (const auto& end : narrow.ends) {
    gmsh::model::mesh::setTransfiniteCurve(end.first, 2);
  }
}

void set_sizes(const NarrowFaces& narrow, const Size& size) {
  for (const auto& [tag, end] : narrow.ends) {
    if (elements_along(end, size) < 1) {
      gmsh::model::mesh::setTransfiniteCurve(tag, 2);
    }
  }
  // Where elements are as short as the face is wide, it needs no care.
  std::vector<NarrowFaces::Mates> mates;
  std::map<int, double> natural;
  for (const auto& pair : narrow.mates) {
    const NarrowFaces::Curve& side = narrow.sides.at(pair.first);
    if (const double count = elements_along(side, size); 2 * pair.width * count < side.length) {
      mates.push_back(pair);
      natural[pair.first] = count;
      natural[pair.second] = elements_along(narrow.sides.at(pair.second), size);
    }
  }
  // Gmsh rounds the integral up, so each is scaled to lie half-way below the count wanted.
  std::map<int, double> factors = natural;
  equalise(factors, mates);
  for (auto& [tag, factor] : factors) {
    factor = natural[tag] / (std::ceil(factor) - 0.5);
  }
  set_size_callback([&size, factors](int dimension, int tag, const Vec3& point) {
    const auto factor = dimension == 1 ? factors.find(tag) : factors.end();
    return size(point) * (factor == factors.end() ? 1 : factor->second);
  });
}

}  // namespace wallflux::mesh
