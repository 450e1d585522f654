#include "study/steady/locate/shapes.hpp"

#include <algorithm>

#include "mesh/surface/channel.hpp"
#include "mesh/surface/open_edges.hpp"

namespace wallflux::study::steady {
namespace {

constexpr int ring_points = 24;
/// In radii: a point this close to a wall is on it.
constexpr double on_wall = 0.02;

}  // namespace

std::vector<double> wall_thicknesses(const mesh::Channel& channel,
                                     const mesh::Surroundings& faces) {
  std::vector<double> thicknesses;
  for (const Vec3& point : mesh::axis_of(channel, thickness_stations)) {
    thicknesses.push_back(faces.depth(point).value - channel.diameter / 2);
  }
  return thicknesses;
}

ChannelShape shape_of(const mesh::Channel& channel, const mesh::Surroundings& faces) {
  ChannelShape shape{channel.centreline, channel.diameter,
                     std::ranges::min(wall_thicknesses(channel, faces))};
  shape.wall.surfaces = {channel.name};
  const int points = static_cast<int>(channel.centreline.size());
  if (points == 1) {
    shape.wall.dimension = 2;
    mesh::add_channel_circle(shape.wall, channel, ring_points, 0, 0);
    shape.sketch = outline_of(shape.wall);
    return shape;
  }
  const mesh::Bore bore(channel, faces.ends());
  mesh::Duct duct{.point = [&](double fraction, double around, double) {
    return bore.point(fraction, around, channel.diameter / 2);
  }};
  mesh::lay_round_grid(duct, bore.sweep().length() / channel.diameter, 1);
  mesh::add_duct_wall(shape.wall, duct, 0, 0);
  for (int i = 0; i < points; ++i) {
    std::vector<Vec3>& ring = shape.sketch.emplace_back(duct.rim(i / (points - 1.0)));
    ring.push_back(ring.front());
  }
  for (int line = 0; line < 4; ++line) {
    shape.sketch.emplace_back();
    for (int i = 0, count = 1 + 8 * (points - 2); i <= count; ++i) {
      shape.sketch.back().push_back(duct.point(1.0 * i / count, line * pi / 2, 1));
    }
  }
  return shape;
}

Lines outline_of(const mesh::SurfaceMesh& part) {
  Lines lines;
  const auto add = [&](int from, int middle, int to) {
    if (lines.empty() || lines.back().back() != part.points[from]) {
      lines.push_back({part.points[from]});
    }
    lines.back().insert(lines.back().end(), {part.points[middle], part.points[to]});
  };
  for (int surface = 0; surface < std::ssize(part.surfaces); ++surface) {
    const std::vector<int> elements = mesh::elements_of(part, surface);
    if (part.dimension == 2) {
      for (const int e : elements) {
        add(part.elements[e].points[0], part.elements[e].points[2], part.elements[e].points[1]);
      }
      continue;
    }
    for (const auto& [e, edge] : mesh::open_edges(part, elements)) {
      const mesh::Element& element = part.elements[e];
      const int corners = mesh::corner_count(element.shape);
      add(element.points[edge], element.points[corners + edge],
          element.points[(edge + 1) % corners]);
    }
  }
  return lines;
}

Vec3 carried(const Vec3& point, const mesh::Channel& from, const mesh::Channel& to) {
  const mesh::Sweep old = mesh::Bore(from, {}).sweep();
  const mesh::Sweep now = mesh::Bore(to, {}).sweep();
  constexpr int stations = 200;
  double along = 0;
  for (int i = 1; i <= stations; ++i) {
    const double trial = old.length() * i / stations;
    along = distance(old.centre(trial), point) < distance(old.centre(along), point) ? trial : along;
  }
  for (int step = 0; step < 3; ++step) {
    along += dot(point - old.centre(along), old.tangent(along));
  }
  const Vec3 spoke = point - old.centre(along);
  if (std::abs(2 * norm(spoke) / from.diameter - 1) > on_wall) {
    return point;
  }
  const double around =
      std::atan2(dot(spoke, old.spoke(along, pi / 2)), dot(spoke, old.spoke(along, 0)));
  Vec3 result = now.point(along * now.length() / old.length(), around, to.diameter / 2);
  result.z = from.centreline.size() == 1 ? 0 : result.z;
  return result;
}

}  // namespace wallflux::study::steady
