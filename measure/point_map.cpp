#include "measure/point_map.hpp"

#include <algorithm>

#include "core/constants.hpp"

namespace wallflux::measure {
namespace {

constexpr std::size_t fitted_samples = 12;

struct Neighbour {
  Vec3 offset;  ///< From the point that is asked for.
  double squared_distance = 0;
  double value = 0;
};

/// Takes the weighted least-squares plane out of the values, and returns its value at the point.
double remove_plane(std::vector<Neighbour>& near) {
  const auto weight = [&](const Neighbour& sample) {
    return square(near[0].squared_distance / sample.squared_distance);
  };
  double total = 0;
  double mean = 0;
  Vec3 centre;
  for (const Neighbour& sample : near) {
    total += weight(sample);
    mean += weight(sample) * sample.value;
    centre += weight(sample) * sample.offset;
  }
  mean /= total;
  centre = centre / total;
  std::array<Vec3, 3> moments;
  Vec3 load;
  for (const Neighbour& sample : near) {
    const Vec3 arm = sample.offset - centre;
    load += weight(sample) * (sample.value - mean) * arm;
    for (int axis = 0; axis < 3; ++axis) {
      moments[axis] += weight(sample) * arm[axis] * arm;
    }
  }
  Vec3 slope;
  if (const double trace = moments[0].x + moments[1].y + moments[2].z; trace > 0) {
    // Samples on a line or a surface say nothing of the slope across it.
    for (int axis = 0; axis < 3; ++axis) {
      moments[axis] = moments[axis] / trace;
      moments[axis][axis] += 1e-4;
    }
    const auto [a, b, c] = moments;
    slope = (load.x * cross(b, c) + load.y * cross(c, a) + load.z * cross(a, b)) /
            (trace * dot(a, cross(b, c)));
  }
  for (Neighbour& sample : near) {
    sample.value -= mean + dot(slope, sample.offset - centre);
  }
  return mean - dot(slope, centre);
}

/// Gabriel's neighbours: no other sample lies in the ball that spans from the point to one of them.
std::vector<Neighbour> in_front(const std::vector<Neighbour>& near) {
  std::vector<Neighbour> front;
  for (const Neighbour& sample : near) {
    if (std::ranges::none_of(near, [&](const Neighbour& other) {
          return dot(sample.offset, other.offset) > (1 + 1e-9) * other.squared_distance;
        })) {
      front.push_back(sample);
    }
  }
  return front;
}

}  // namespace

PointMap::PointMap(Samples samples)
    : samples_(std::move(samples)), tree_(mesh::tree_of_points(samples_.points)) {}

MappedValue PointMap::operator()(const Vec3& point) const {
  std::vector<Neighbour> near;
  near.reserve(fitted_samples + 1);
  tree_.nearest_first(point, infinity, [&](int i) {
    const Vec3 offset = samples_.points[i] - point;
    const double squared = dot(offset, offset);
    near.insert(std::ranges::upper_bound(near, squared, {}, &Neighbour::squared_distance),
                {offset, squared, samples_.values[i]});
    near.resize(std::min(near.size(), fitted_samples));
    return near.size() < fitted_samples ? infinity : std::sqrt(near.back().squared_distance);
  });
  const Neighbour nearest = near[0];
  if (near.size() == 1 || nearest.squared_distance <= 1e-12 * near.back().squared_distance) {
    return {nearest.value};
  }
  const bool covered = std::ranges::any_of(near, [&](const Neighbour& sample) {
    return 2 * distance(sample.offset, nearest.offset) > norm(nearest.offset);
  });
  const auto [low, high] = std::ranges::minmax(near, {}, &Neighbour::value);
  if (low.value == high.value) {
    return {low.value, covered};
  }
  const double trend = remove_plane(near);
  std::vector<Neighbour> front = in_front(near);
  return {std::clamp(trend + remove_plane(front), low.value, high.value), covered};
}

}  // namespace wallflux::measure
