#include "mesh/channel/leeway.hpp"

#include <algorithm>

namespace wallflux::mesh {
namespace {

/// Two unit vectors normal to a third, as near to the coordinate axes as they can be.
std::array<Vec3, 2> axes_across(const Vec3& normal) {
  int steepest = 0;
  for (int axis = 1; axis < 3; ++axis) {
    steepest = std::abs(normal[axis]) > std::abs(normal[steepest]) ? axis : steepest;
  }
  std::array<Vec3, 2> axes;
  axes[0][steepest == 0 ? 1 : 0] = 1;
  axes[1][steepest == 2 ? 1 : 2] = 1;
  axes[0] = normalised(axes[0] - dot(axes[0], normal) * normal);
  axes[1] = normalised(axes[1] - dot(axes[1], normal) * normal - dot(axes[1], axes[0]) * axes[0]);
  return axes;
}

}  // namespace

Channel middle_of(const ChannelRegion& region, int dimension) {
  const Vec3 centre = (region.box.min + region.box.max) / 2;
  Vec3 half = region.box.max - centre;
  Vec3 run;
  run[region.along] = std::exchange(half[region.along], 0);
  return {
      .name = region.name,
      .centreline = dimension == 2 ? std::vector{centre} : std::vector{centre - run, centre + run},
      .diameter = region.diameter,
      .search = norm(half),
      .diameter_search = region.diameter_search};
}

Leeway::Leeway(const SurfaceMesh& mesh, Channel drawn, const std::vector<Channel>& walls)
    : drawn_(std::move(drawn)),
      surroundings_(mesh, drawn_, walls),
      reach_{drawn_.search, drawn_.search} {
  const std::vector<Vec3>& line = drawn_.centreline;
  const FootFinder foot = surroundings_.ends();
  for (std::size_t i = 0; i < line.size(); ++i) {
    const bool is_end = i == 0 || i + 1 == line.size();
    axes_.push_back(axes_across(!foot    ? Vec3{0, 0, 1}
                                : is_end ? foot(i == 0 ? 0 : 1, line[i]).normal
                                         : normalised(line[i + 1] - line[i - 1])));
  }
}

Leeway::Leeway(const SurfaceMesh& mesh, const ChannelRegion& region)
    : Leeway(mesh, middle_of(region, mesh.dimension)) {
  Vec3 along;
  along[region.along] = 1;
  const std::array<Vec3, 2> axes = axes_across(along);
  std::ranges::fill(axes_, axes);
  const Vec3 half = (region.box.max - region.box.min) / 2;
  reach_ = {dot(half, axes[0]), dot(half, axes[1])};
  is_box_ = true;
}

Channel Leeway::moved(std::span<const double> moves) const {
  Channel channel = drawn_;
  std::vector<Vec3>& line = channel.centreline;
  for (int k = 0; k < shifts(); ++k) {
    line[k / 2] += moves[k] * axes_[k / 2][k % 2];
  }
  if (const FootFinder foot = surroundings_.ends(); foot && shifts() > 0) {
    for (int end = 0; end < 2; ++end) {
      Vec3& point = end == 0 ? line.front() : line.back();
      const Foot below = foot(end, point);
      point += dot(below.point - point, below.normal) * below.normal;
    }
  }
  channel.diameter += size() > shifts() ? moves[shifts()] : 0;
  return channel;
}

std::vector<double> Leeway::moves_to(const Channel& channel) const {
  std::vector<double> moves(size(), channel.diameter - drawn_.diameter);
  for (int k = 0; k < shifts(); ++k) {
    moves[k] = dot(channel.centreline[k / 2] - drawn_.centreline[k / 2], axes_[k / 2][k % 2]);
  }
  return moves;
}

double Leeway::confine(std::span<double> moves, double slack) const {
  double pulled = 0;
  for (int k = 0; k < size(); ++k) {
    const double limit = slack * reach(k);
    if (is_box_ || k == shifts()) {
      pulled = std::max(pulled, std::abs(moves[k]) - limit);
      moves[k] = std::clamp(moves[k], -limit, limit);
    } else if (const double length = k % 2 == 0 ? std::hypot(moves[k], moves[k + 1]) : 0;
               length > limit) {
      pulled = std::max(pulled, length - limit);
      moves[k] *= limit / length;
      moves[k + 1] *= limit / length;
    }
  }
  return pulled;
}

}  // namespace wallflux::mesh
