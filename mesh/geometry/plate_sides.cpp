#include "mesh/geometry/plate_sides.hpp"

#include <algorithm>

#include "mesh/geometry/hole_checks.hpp"

namespace wallflux::mesh {
namespace {

std::string surface_of_side(const Geometry& geometry, int axis, bool high) {
  const std::string name = side_name(axis, high);
  return std::ranges::count(geometry.named_sides, name) > 0 ? name : "sides";
}

std::string side_holding(const Geometry& geometry, const Vec3& point) {
  const Plate& plate = *geometry.plate;
  for (int axis = 0; axis < geometry.dimension - 1; ++axis) {
    const double rounding = 1e-7 * (plate.max[axis] - plate.min[axis]);
    const bool high = std::abs(point[axis] - plate.max[axis]) < rounding;
    if (high || std::abs(point[axis] - plate.min[axis]) < rounding) {
      return surface_of_side(geometry, axis, high);
    }
  }
  return "sides";
}

}  // namespace

std::string side_name(int axis, bool high) {
  return std::string(1, "xy"[axis]) + (high ? "_max" : "_min");
}

SideKind side_kind(const Geometry& geometry, int axis, bool high) {
  const std::string surface = surface_of_side(geometry, axis, high);
  if (geometry.is_periodic(surface)) {
    return SideKind::periodic;
  }
  return std::ranges::count(geometry.mirrors, surface) > 0 ? SideKind::mirror : SideKind::plain;
}

std::vector<int> name_sides(const Geometry& geometry, const std::vector<Vec3>& centres,
                            std::vector<std::string>& surfaces) {
  const auto& named = geometry.named_sides;
  auto rest = named.begin();
  if (!named.empty() && std::ssize(named) == 2 * (geometry.dimension - 1)) {
    *std::ranges::find(surfaces, "sides") = *rest++;
  }
  surfaces.insert(surfaces.end(), rest, named.end());
  std::vector<int> numbers;
  for (const Vec3& centre : centres) {
    numbers.push_back(static_cast<int>(std::ranges::find(surfaces, side_holding(geometry, centre)) -
                                       surfaces.begin()));
  }
  return numbers;
}

std::vector<Hole> periodic_images(const Geometry& geometry, const Hole& hole) {
  const Plate& plate = *geometry.plate;
  const Plate bounds = hole_bounds(plate, hole).value();
  std::vector<Hole> images{hole};
  for (int axis = 0; axis < geometry.dimension - 1; ++axis) {
    if (side_kind(geometry, axis, false) != SideKind::periodic) {
      continue;
    }
    const double pitch = plate.max[axis] - plate.min[axis];
    const auto first = static_cast<int>(std::ceil((plate.min[axis] - bounds.max[axis]) / pitch));
    const auto last = static_cast<int>(std::floor((plate.max[axis] - bounds.min[axis]) / pitch));
    for (const Hole& earlier : std::exchange(images, {})) {
      for (int shift = first; shift <= last; ++shift) {
        images.emplace_back(earlier).exit[axis] += shift * pitch;
      }
    }
  }
  return images;
}

bool is_cut(const Plate& plate, int dimension, const Hole& hole) {
  const Plate bounds = hole_bounds(plate, hole).value();
  for (int axis = 0; axis < dimension - 1; ++axis) {
    if (bounds.min[axis] < plate.min[axis] || bounds.max[axis] > plate.max[axis]) {
      return true;
    }
  }
  return false;
}

double modelled_share(const Geometry& geometry, const Hole& hole) {
  const Plate& plate = *geometry.plate;
  const Plate bounds = hole_bounds(plate, hole).value();
  double share = 1;
  for (int axis = 0; axis < geometry.dimension - 1; ++axis) {
    const bool high = bounds.max[axis] > plate.max[axis];
    if ((high || bounds.min[axis] < plate.min[axis]) &&
        side_kind(geometry, axis, high) == SideKind::mirror) {
      share /= 2;
    }
  }
  return share;
}

Vec3 into_plate(const Geometry& geometry, Vec3 point) {
  for (int axis = 0; geometry.plate && axis < geometry.dimension - 1; ++axis) {
    const double low = geometry.plate->min[axis];
    const double high = geometry.plate->max[axis];
    if (point[axis] >= low && point[axis] <= high) {
      continue;
    }
    const SideKind kind = side_kind(geometry, axis, point[axis] > high);
    if (kind == SideKind::periodic) {
      point[axis] -= (high - low) * std::floor((point[axis] - low) / (high - low));
    } else if (kind == SideKind::mirror) {
      point[axis] = 2 * std::clamp(point[axis], low, high) - point[axis];
    }
  }
  return point;
}

}  // namespace wallflux::mesh
