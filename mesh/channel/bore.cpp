#include "mesh/channel/bore.hpp"

#include <algorithm>

#include "core/constants.hpp"

namespace wallflux::mesh {
namespace {

/// The distance from a point to the segment between two others.
double distance_to_segment(const Vec3& point, const Vec3& from, const Vec3& to) {
  const Vec3 run = to - from;
  const double share = dot(point - from, run) / std::max(dot(run, run), 1e-300);
  return distance(point, from + std::clamp(share, 0.0, 1.0) * run);
}

double distance_between_segments(const Vec3& a, const Vec3& b, const Vec3& c, const Vec3& d) {
  double least = std::min({distance_to_segment(a, c, d), distance_to_segment(b, c, d),
                           distance_to_segment(c, a, b), distance_to_segment(d, a, b)});
  // Skew lines may come closest between their ends.
  const Vec3 normal = cross(b - a, d - c);
  if (const double size = dot(normal, normal); size > 0) {
    const double share = dot(cross(c - a, d - c), normal) / size;
    least = std::min(least, distance_to_segment(a + std::clamp(share, 0.0, 1.0) * (b - a), c, d));
  }
  return least;
}

std::vector<Vec3> line_in_space(const Channel& channel) {
  const Vec3& first = channel.centreline.front();
  return channel.centreline.size() > 1
             ? channel.centreline
             : std::vector{first - Vec3{0, 0, 0.5}, first + Vec3{0, 0, 0.5}};
}

}  // namespace

Sweep::Sweep(const std::vector<Vec3>& points, int steps) : points_(points), knots_{0} {
  for (std::size_t i = 1; i < points.size(); ++i) {
    knots_.push_back(knots_.back() + distance(points[i - 1], points[i]));
  }
  steps = points.size() == 2 ? 1 : steps;
  const Vec3 start = tangent(0);
  Vec3 across = std::abs(start.z) < 0.99 ? Vec3{0, 0, 1} : Vec3{-1, 0, 0};
  for (int step = 0; step <= steps; ++step) {
    const Vec3 ahead = tangent(length() * step / steps);
    across = normalised(across - dot(across, ahead) * ahead);
    across_.push_back(across);
  }
}

Vec3 Sweep::tangent(double along) const {
  return normalised(centre(along + 1e-6 * length()) - centre(along - 1e-6 * length()));
}

Vec3 Sweep::spoke(double along, double around) const {
  const int steps = static_cast<int>(across_.size()) - 1;
  const double place = std::clamp(along / length(), 0.0, 1.0) * steps;
  const int step = std::min(static_cast<int>(place), steps - 1);
  const Vec3 ahead = tangent(along);
  const Vec3 guide = across_[step] + (place - step) * (across_[step + 1] - across_[step]);
  const Vec3 side = normalised(cross(guide, ahead));
  return std::sin(around) * side + std::cos(around) * cross(ahead, side);
}

/// From the parabola through the knot and its neighbours.
Vec3 Sweep::slope(std::size_t knot) const {
  const auto chord = [&](std::size_t i) {
    return (points_[i + 1] - points_[i]) / (knots_[i + 1] - knots_[i]);
  };
  if (points_.size() == 2) {
    return chord(0);
  }
  const std::size_t i = std::clamp<std::size_t>(knot, 1, points_.size() - 2);
  const Vec3 bend = (chord(i) - chord(i - 1)) / (knots_[i + 1] - knots_[i - 1]);
  return chord(i - 1) + (2 * knots_[knot] - knots_[i - 1] - knots_[i]) * bend;
}

Vec3 Sweep::centre(double along) const {
  if (along <= 0 || along >= length()) {
    const std::size_t end = along <= 0 ? 0 : points_.size() - 1;
    return points_[end] + (along - knots_[end]) * slope(end);
  }
  const std::size_t i = std::ranges::upper_bound(knots_, along) - knots_.begin() - 1;
  const double width = knots_[i + 1] - knots_[i];
  const double t = (along - knots_[i]) / width;
  return points_[i] + t * t * (3 - 2 * t) * (points_[i + 1] - points_[i]) +
         width * t * (1 - t) * ((1 - t) * slope(i) - t * slope(i + 1));
}

Bore::Bore(const Channel& channel, FootFinder foot, int steps)
    : sweep_(line_in_space(channel), steps),
      foot_(channel.centreline.size() > 1 ? std::move(foot) : FootFinder()) {}

std::array<double, 2> Bore::span(double around, double radius) const {
  std::array<double, 2> ends{0, sweep_.length()};
  for (int end = 0; foot_ && end < 2; ++end) {
    for (int step = 0; step < 6; ++step) {  // Newton's method
      const Vec3 point = sweep_.point(ends[end], around, radius);
      const Foot foot = foot_(end, point);
      const double ahead =
          dot(foot.point - point, foot.normal) / dot(sweep_.tangent(ends[end]), foot.normal);
      ends[end] += ahead;
      if (std::abs(ahead) < 1e-12 * sweep_.length()) {
        break;
      }
    }
  }
  return ends;
}

Vec3 Bore::point(double fraction, double around, double radius) const {
  const auto [inlet, exit] = span(around, radius);
  return sweep_.point(std::lerp(inlet, exit, fraction), around, radius);
}

std::vector<Vec3> axis_of(const Channel& channel, int steps) {
  if (channel.centreline.size() == 1) {
    return channel.centreline;
  }
  const Sweep sweep(channel.centreline, 1);
  const int count = steps * (static_cast<int>(channel.centreline.size()) - 1);
  std::vector<Vec3> points;
  for (int i = 0; i <= count; ++i) {
    points.push_back(sweep.centre(sweep.length() * i / count));
  }
  return points;
}

double distance_between(const std::vector<Vec3>& one, const std::vector<Vec3>& other) {
  const auto next = [](const std::vector<Vec3>& line, std::size_t i) {
    return line[std::min(i + 1, line.size() - 1)];
  };
  double least = infinity;
  for (std::size_t i = 0; i == 0 || i + 1 < one.size(); ++i) {
    for (std::size_t j = 0; j == 0 || j + 1 < other.size(); ++j) {
      least = std::min(least,
                       distance_between_segments(one[i], next(one, i), other[j], next(other, j)));
    }
  }
  return least;
}

}  // namespace wallflux::mesh
