#include "io/case/symmetry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/geometry/hole_checks.hpp"
#include "mesh/geometry/plate_sides.hpp"

namespace wallflux::io {
namespace {

/// A periodic hole may pass through this many pitches.
constexpr double most_pitches = 20;

void refuse_other_keys(const Section& table, const std::string& key) {
  for (const std::string& other : table.keys()) {
    if (other != key) {
      table.refuse(other, fmt::format("`{}` is this surface's whole condition; remove one", key));
    }
  }
}

void read_periodic(const Section& all, const std::string& name, mesh::Geometry& geometry) {
  const Section table = all.section(name);
  refuse_other_keys(table, "periodic");
  const std::string twin = table.text("periodic");
  if (all.has(twin) && twin != name) {
    const Section other = all.section(twin);
    if (!other.has("periodic") || other.text("periodic") != name) {
      all.refuse(
          twin, fmt::format("is periodic with \"{}\", and so takes no condition; remove it", name));
    }
    if (geometry.is_periodic(name)) {
      return;
    }
  }
  if (twin == name || geometry.is_periodic(twin)) {
    table.refuse("periodic", "name the opposite surface, which no other may be paired with");
  }
  bool opposite = false;
  for (int side = 0; geometry.plate && side < 2 * (geometry.dimension - 1); ++side) {
    opposite = opposite || (name == mesh::side_name(side / 2, side % 2 == 0) &&
                            twin == mesh::side_name(side / 2, side % 2 == 1));
  }
  if (!geometry.file && !opposite) {
    table.refuse(
        "periodic",
        "these surfaces do not match; pair a plate's x_min with x_max, or y_min with y_max");
  }
  geometry.periodic.push_back({name, twin, table.where("periodic")});
}

/// Whether the hole is its own mirror image in the side at `level`.
bool is_halved(const mesh::Geometry& geometry, const mesh::Hole& hole, int axis, double level) {
  const double rounding = 1e-6 * hole.width;
  if (hole.shape == mesh::HoleShape::slot) {
    return false;
  }
  const mesh::HoleFrame frame(*geometry.plate, hole);
  const bool faces_it =
      hole.shape == mesh::HoleShape::round || std::abs(frame.side()[axis]) > 1 - 1e-9;
  return faces_it && std::abs(hole.exit[axis] - level) < rounding &&
         std::abs(frame.inlet()[axis] - level) < rounding;
}

}  // namespace

void read_symmetry(const Section& root, mesh::Geometry& geometry) {
  const Section all = root.section("surface");
  for (const std::string& name : all.keys()) {
    if (!all.holds_tables(name)) {
      continue;
    }
    const Section table = all.section(name);
    if (table.has("periodic")) {
      read_periodic(all, name, geometry);
    } else if (table.has("symmetry") && table.flag_or("symmetry", false)) {
      refuse_other_keys(table, "symmetry");
      geometry.mirrors.push_back(name);
    }
  }
  const auto is_hole = [&](const std::string& name) {
    return std::ranges::any_of(root.section("geometry").sections("hole"),
                               [&](const Section& hole) { return hole.text("name") == name; });
  };
  for (int side = 0; geometry.plate && side < 2 * (geometry.dimension - 1); ++side) {
    const std::string name = mesh::side_name(side / 2, side % 2 == 1);
    if ((all.has(name) || geometry.is_periodic(name)) && !is_hole(name)) {
      geometry.named_sides.push_back(name);
    }
  }
}

void check_hole_in_plate(const Section& entry, const mesh::Geometry& geometry,
                         const mesh::Hole& hole) {
  const mesh::Plate& plate = *geometry.plate;
  const auto bounds = mesh::hole_bounds(plate, hole);
  if (!bounds) {
    entry.refuse("angle",
                 "the wall spreads so widely that it never reaches the top face; "
                 "steepen the hole or narrow its fan");
  }
  const double margin = 1e-3 * hole.width;
  const double unit = entry.length_unit();
  for (int side = 0; side < 2 * (geometry.dimension - 1); ++side) {
    const int axis = side / 2;
    const bool high = side % 2 == 1;
    const double level = high ? plate.max[axis] : plate.min[axis];
    const double beyond = high ? bounds->max[axis] - level : level - bounds->min[axis];
    const mesh::SideKind kind = mesh::side_kind(geometry, axis, high);
    if (beyond <= -margin ||
        (kind == mesh::SideKind::periodic &&
         beyond < most_pitches * (plate.max[axis] - plate.min[axis])) ||
        (kind == mesh::SideKind::mirror && is_halved(geometry, hole, axis, level))) {
      continue;
    }
    entry.refuse(
        "exit",
        fmt::format("\"{}\" leaves the plate: it spans {} = {:.5g} to {:.5g}, and the plate {:g} "
                    "to {:g}; {}",
                    hole.name, "xy"[axis], bounds -> min[axis] / unit, bounds -> max[axis] / unit,
                    plate.min[axis] / unit, plate.max[axis] / unit,
                    kind == mesh::SideKind::mirror
                        ? "a plane of symmetry may cut only a 3D hole whose axis lies in it, so "
                          "move the hole or make the sides periodic"
                        : "move the hole or enlarge the plate"));
  }
}

}  // namespace wallflux::io
