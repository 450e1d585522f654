#include "mesh/surface/slotted_plate.hpp"

#include <algorithm>

#include "mesh/channel/openings.hpp"
#include "mesh/geometry/hole_checks.hpp"
#include "mesh/geometry/size_field.hpp"

namespace wallflux::mesh {
namespace {

/// Where a block ends: on the plate's side, or on one wall of a slot.
struct BlockEnd {
  Vec3 bottom;
  Vec3 top;
  int wall = side_surface;
  Vec3 extension;  ///< Zero unless the slot is filled.
  int inlet_cap = 0;
};

/// A corner of a block's outline, and the surface of the edge that leaves it.
struct Vertex {
  Vec3 point;
  int surface = 0;
};

/// Anticlockwise, from the bottom of the left end.
std::vector<Vertex> outline_of(const BlockEnd& left, const BlockEnd& right) {
  std::vector<Vertex> outline{{left.bottom, bottom_surface}};
  if (right.extension == Vec3{}) {
    outline.push_back({right.bottom, right.wall});
  } else {
    outline.insert(outline.end(), {{right.bottom, right.inlet_cap},
                                   {right.bottom + right.extension, right.wall},
                                   {right.top + right.extension, right.inlet_cap + 1}});
  }
  outline.push_back({right.top, top_surface});
  if (left.extension == Vec3{}) {
    outline.push_back({left.top, left.wall});
  } else {
    outline.insert(outline.end(), {{left.top, left.inlet_cap + 1},
                                   {left.top + left.extension, left.wall},
                                   {left.bottom + left.extension, left.inlet_cap}});
  }
  return outline;
}

void add_outline(SurfaceMesh& mesh, const std::vector<Vertex>& outline, const SizeField& sizes,
                 int body) {
  const int first = static_cast<int>(mesh.points.size());
  for (std::size_t v = 0; v < outline.size(); ++v) {
    const Vec3& from = outline[v].point;
    const Vec3 edge = outline[(v + 1) % outline.size()].point - from;
    const std::vector<double> cuts =
        divide_line(norm(edge), [&](double fraction) { return sizes(from + fraction * edge); });
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
      const int start = static_cast<int>(mesh.points.size());
      mesh.points.push_back(from + cuts[i] * edge);
      mesh.points.push_back(from + (cuts[i] + cuts[i + 1]) / 2 * edge);
      mesh.elements.push_back(
          {Shape::line, {start, start + 2, start + 1}, outline[v].surface, body});
    }
  }
  mesh.elements.back().points[1] = first;
}

void grade_towards(SizeField& sizes, const BlockEnd& end, double thickness, double refinement) {
  const double length = distance(end.bottom, end.top);
  const bool filled = end.extension != Vec3{};
  const double depth = norm(end.extension) * thickness / length;
  const double size = (filled ? std::min(depth / 2, length / 12) : length / 12) / refinement;
  for (double along = 0; along < length; along += size) {
    sizes.limit(end.bottom + along / length * (end.top - end.bottom) + end.extension / 2, size,
                norm(end.extension) / 2);
  }
  for (const Vec3& corner : {end.bottom, end.top}) {
    sizes.limit(corner, size / (filled ? 2 : 8));
  }
}

}  // namespace

int block_left_of(const Geometry& geometry, const Hole& slot) {
  return static_cast<int>(std::ranges::count_if(
      geometry.holes, [&](const Hole& other) { return other.exit.x < slot.exit.x; }));
}

double extension_width(const Plate& plate, const Hole& slot) {
  // The slot's own width, unless it is so narrow that sinks in it would have to be countless.
  const double length = (plate.max.y - plate.min.y) / std::sin(slot.angle);
  return std::max(slot.width, length / 12 / std::sin(slot.angle));
}

SurfaceMesh mesh_slotted_plate(const Geometry& geometry, const MeshOptions& options, Holes holes) {
  const Plate& plate = *geometry.plate;
  const Vec3 span = plate.max - plate.min;
  SurfaceMesh mesh{.dimension = 2, .surfaces = {"top", "bottom", "sides"}};
  std::vector<BlockEnd> ends(2 * geometry.holes.size() + 2);
  ends.front() = {plate.min, {plate.min.x, plate.max.y}};
  ends.back() = {{plate.max.x, plate.min.y}, plate.max};
  const int far_end = side_surface + 1 + 4 * static_cast<int>(geometry.holes.size());
  for (const Hole& slot : geometry.holes) {
    const int surface = static_cast<int>(mesh.surfaces.size());
    for (const std::string& name :
         holes == Holes::open ? std::vector{slot.name} : cap_names(slot)) {
      mesh.surfaces.push_back(name);
    }
    for (const int side : {0, 1}) {
      const double shift = (side - 0.5) * slot.width;
      BlockEnd& end = ends[2 * block_left_of(geometry, slot) + 1 + side];
      end = {{slot_middle(slot, plate.min.y) + shift, plate.min.y},
             {slot.exit.x + shift, plate.max.y},
             surface};
      if (holes == Holes::filled) {
        end.wall = far_end;
        end.extension.x = (1 - 2 * side) * extension_width(plate, slot);
        end.inlet_cap = surface + 2 * side;
      }
    }
  }
  if (holes == Holes::filled && !geometry.holes.empty()) {
    mesh.surfaces.emplace_back(extension_end);
  }
  const auto [shorter, longer] = std::minmax({span.x, span.y});
  for (std::size_t body = 0; 2 * body < ends.size(); ++body) {
    SizeField sizes(std::max(shorter / 4, longer / 100) / options.refinement, options.refinement);
    for (const BlockEnd& end : {ends[2 * body], ends[2 * body + 1]}) {
      grade_towards(sizes, end, span.y, options.refinement);
    }
    add_outline(mesh, outline_of(ends[2 * body], ends[2 * body + 1]), sizes,
                static_cast<int>(body));
  }
  return with_channels(std::move(mesh), geometry, options, holes);
}

}  // namespace wallflux::mesh
