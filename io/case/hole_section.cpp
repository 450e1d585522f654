#include "io/case/hole_section.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/point_text.hpp"
#include "io/case/symmetry.hpp"
#include "mesh/geometry/hole_checks.hpp"
#include "mesh/geometry/plate_sides.hpp"

namespace wallflux::io {
namespace {

using mesh::Hole;
using mesh::HoleShape;

constexpr int most_holes = 2000;
constexpr double shallowest_angle = 5 * degree;
constexpr Range spread_angles{0, 45 * degree};

HoleShape read_shape(const Section& entry, int dimension) {
  const std::string shape =
      entry.choice("shape", {"round", "square", "fan", "laid-back-fan", "slot"},
                   dimension == 2 ? "slot" : "round");
  if (dimension == 2 && shape != "slot") {
    entry.refuse("shape", "a plate in 2D takes only \"slot\"; give the plate three coordinates");
  }
  if (dimension == 3 && shape == "slot") {
    entry.refuse("shape", "a slot needs a plate in 2D; give the plate two coordinates");
  }
  if (shape == "round" || shape == "square") {
    return shape == "round" ? HoleShape::round : HoleShape::square;
  }
  return shape == "slot" ? HoleShape::slot
                         : (shape == "fan" ? HoleShape::fan : HoleShape::laid_back_fan);
}

Vec3 read_exit(const Section& entry, const mesh::Geometry& geometry) {
  const mesh::Plate& plate = *geometry.plate;
  const int up = geometry.dimension - 1;
  Vec3 exit = entry.point("exit", geometry.dimension);
  if (std::abs(exit[up] - plate.max[up]) > 1e-6 * (plate.max[up] - plate.min[up])) {
    entry.refuse("exit",
                 fmt::format("the exit is not on the top face; make its last coordinate {:g}",
                             plate.max[up] / entry.length_unit()));
  }
  exit[up] = plate.max[up];
  return exit;
}

void read_fan(const Section& entry, const mesh::Plate& plate, Hole& hole) {
  hole.metering_length = entry.length("metering_length", non_negative);
  hole.lateral_angle = entry.number("lateral_angle", spread_angles, Measure::angle);
  if (hole.shape == HoleShape::laid_back_fan) {
    hole.forward_angle = entry.number("forward_angle", spread_angles, Measure::angle);
    if (hole.forward_angle >= hole.angle) {
      entry.refuse("forward_angle",
                   "the downstream wall would never reach the top face; make it less than angle");
    }
  }
  const double length = mesh::HoleFrame(plate, hole).length();
  if (hole.metering_length >= length) {
    entry.refuse("metering_length",
                 fmt::format("the hole is only {:g} long; shorten it, or use shape = \"round\"",
                             length / entry.length_unit()));
  }
}

Hole read_hole(const Section& entry, const mesh::Geometry& geometry) {
  Hole hole;
  hole.name = read_surface_name(entry);
  hole.shape = read_shape(entry, geometry.dimension);
  hole.exit = read_exit(entry, geometry);
  const bool slot = hole.shape == HoleShape::slot;
  hole.width = entry.length(slot || hole.shape == HoleShape::square ? "width" : "diameter");
  hole.angle =
      entry.number("angle", {shallowest_angle, slot ? 175 * degree : 90 * degree}, Measure::angle);
  if (!slot) {
    hole.compound_angle =
        entry.number_or("compound_angle", 0, {-360 * degree, 360 * degree}, Measure::angle);
  }
  if (hole.shape == HoleShape::fan || hole.shape == HoleShape::laid_back_fan) {
    read_fan(entry, *geometry.plate, hole);
  }
  return hole;
}

/// From one exit to the next. A number runs across the stream in 3D and along it in 2D.
Vec3 read_pitch(const Section& entry, int dimension) {
  if (entry.kind("pitch") == Kind::array) {
    return entry.point("pitch", dimension - 1);
  }
  Vec3 step;
  step[dimension - 2] = entry.length("pitch");
  return step;
}

std::vector<Hole> read_row(const Section& entry, mesh::Geometry& geometry) {
  const Hole first = read_hole(entry, geometry);
  if (!entry.has("count") && !entry.has("pitch")) {
    return {first};
  }
  std::vector<Hole> holes(entry.integer("count", {1, most_holes}), first);
  const Vec3 pitch = read_pitch(entry, geometry.dimension);
  mesh::HoleRow& row = geometry.rows.emplace_back(mesh::HoleRow{first.name});
  for (std::size_t i = 0; i < holes.size(); ++i) {
    holes[i].name += std::to_string(i + 1);
    holes[i].exit += static_cast<double>(i) * pitch;
    row.walls.push_back(holes[i].name);
  }
  return holes;
}

bool near_each_other(const mesh::Plate& a, const mesh::Plate& b, double margin) {
  return a.min.x < b.max.x + margin && b.min.x < a.max.x + margin && a.min.y < b.max.y + margin &&
         b.min.y < a.max.y + margin;
}

/// Refuses a hole that meets one placed earlier. Those from `first` on are of its own row.
void place_hole(const Section& entry, const mesh::Geometry& geometry, const Hole& hole,
                std::size_t first, std::vector<std::pair<Hole, mesh::Plate>>& placed) {
  const mesh::Plate box = mesh::hole_bounds(*geometry.plate, hole).value();
  for (std::size_t i = 0; i < placed.size(); ++i) {
    const auto& [other, bounds] = placed[i];
    if (!near_each_other(box, bounds, 1e-3 * hole.width)) {
      continue;
    }
    if (const auto point = mesh::meeting_point(*geometry.plate, hole, other)) {
      const bool itself = other.name == hole.name;
      entry.refuse(i >= first && !itself ? "pitch" : "exit",
                   fmt::format("\"{}\" meets {} at {}; {}", hole.name,
                               itself ? "its periodic neighbour" : "\"" + other.name + "\"",
                               point_text(*point / entry.length_unit(), geometry.dimension),
                               itself ? "widen the plate" : "move them apart"));
    }
  }
  placed.emplace_back(hole, box);
}

}  // namespace

std::string read_surface_name(const Section& entry) {
  std::string name = entry.text("name");
  const auto awkward = [](unsigned char c) { return c < ' ' || c == '/' || c == '\\' || c == '.'; };
  if (name.empty() || std::ranges::any_of(name, awkward)) {
    entry.refuse("name", "a name becomes a key and part of file names; give one without / \\ or .");
  }
  return name;
}

void read_holes(const Section& section, mesh::Geometry& geometry) {
  std::set<std::string> names{"top", "bottom", "sides"};
  names.insert(geometry.named_sides.begin(), geometry.named_sides.end());
  std::vector<std::pair<Hole, mesh::Plate>> placed;  // With their periodic images.
  for (const Section& entry : section.sections("hole")) {
    if (geometry.dimension == 1) {
      section.refuse("hole", "a plate in 1D has no holes; give the plate two or three coordinates");
    }
    const auto claim = [&](const std::string& name) {
      if (!names.insert(name).second) {
        entry.refuse("name", fmt::format("another surface or row is called \"{}\"; choose a "
                                         "different name",
                                         name));
      }
    };
    const std::size_t first = placed.size();
    for (const Hole& hole : read_row(entry, geometry)) {
      claim(hole.name);
      check_hole_in_plate(entry, geometry, hole);
      for (const Hole& image : mesh::periodic_images(geometry, hole)) {
        place_hole(entry, geometry, image, first, placed);
      }
      geometry.holes.push_back(hole);
    }
    if (entry.has("count")) {
      claim(geometry.rows.back().name);
    }
    if (geometry.holes.size() > most_holes) {
      section.refuse("hole",
                     fmt::format("a plate takes at most {} holes; model a part of it", most_holes));
    }
  }
}

}  // namespace wallflux::io
