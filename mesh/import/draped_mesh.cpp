#include "mesh/import/draped_mesh.hpp"

#include "mesh/import/boundary.hpp"
#include "mesh/import/facets.hpp"

namespace wallflux::mesh {
namespace {

constexpr double apex_deficit = 0.8;  // Radians missing from a full turn at the tip of a cone.

}  // namespace

double DrapedMesh::Segment::share_at(const Vec3& point) const {
  return std::clamp(dot(point - from, to - from) / dot(to - from, to - from), 0.0, 1.0);
}

DrapedMesh::DrapedMesh(const SurfaceMesh& surface, int first_band)
    : first_band_(first_band), patches_(patches_of(surface)) {
  std::vector<std::vector<int>> elements(surface.surfaces.size());
  for (int i = 0; i < std::ssize(surface.elements); ++i) {
    elements[surface.elements[i].surface].push_back(i);
  }
  for (auto& of_face : elements) {
    faces_.emplace_back(patches_, std::move(of_face));
  }
  // Neighbours must be divided alike, so a mesh with any curved element is divided everywhere.
  const bool flat =
      std::ranges::all_of(surface.elements, [&](auto& e) { return is_flat(surface, e); });
  for (const Vec3& point : surface.points) {
    add_point(point);
  }
  for (const Element& element : surface.elements) {
    for (const auto& piece : flat_pieces(element, flat)) {
      add_triangle({piece, element.surface});
    }
  }
  find_creases(surface, flat);
  for (int point = 0; point < std::ssize(points); ++point) {
    fixed.push_back(!fans[point].empty() && is_corner(point));
  }
  trace_lines();
}

int DrapedMesh::line_of(int a, int b) const {
  const auto crease = creases_.find(std::minmax(a, b));
  return crease == creases_.end() ? -1 : crease->second;
}

std::vector<int> DrapedMesh::along_creases(int point) const {
  std::vector<int> found = neighbours(point);
  std::erase_if(found, [&](int other) { return line_of(point, other) < 0; });
  return found;
}

void DrapedMesh::find_creases(const SurfaceMesh& surface, bool flat) {
  for (const auto& uses : edge_uses(surface)) {
    if (uses.empty()) {
      continue;
    }
    const Element& element = surface.elements[uses[0].element];
    if (element.surface != surface.elements[uses[1].element].surface ||
        (element.surface < first_band_ && bend_between(surface, uses[0], uses[1]) > sharp_bend)) {
      const int from = element.points[uses[0].edge];
      const int to = element.points[(uses[0].edge + 1) % corner_count(element.shape)];
      const int middle = flat ? to : edge_point(element, uses[0].edge);
      creases_[std::minmax(from, middle)] = 0;
      creases_[std::minmax(flat ? from : middle, to)] = 0;
    }
  }
}

bool DrapedMesh::is_corner(int point) const {
  const auto to = [&](int other) { return points[other] - points[point]; };
  if (const std::vector<int> ends = along_creases(point); !ends.empty()) {
    return ends.size() != 2 || angle_between(-to(ends[0]), to(ends[1])) > sharp_turn;
  }
  double turn = 0;
  for (const int other : neighbours(point)) {
    turn += angle_between(to(other), to(edge(point, other).c));
  }
  return !touches_band(point) && std::abs(2 * pi - turn) > apex_deficit;
}

/// Numbers the lines that creases make between corners, and keeps their shape.
void DrapedMesh::trace_lines() {
  int lines = 0;
  std::vector<Box> boxes;
  for (const auto& [seed, line] : creases_) {
    lines += static_cast<int>(line == 0);
    for (std::vector pending{seed}; !pending.empty();) {
      const auto [a, b] = pending.back();
      pending.pop_back();
      if (int& number = creases_.at({a, b}); number == 0) {
        number = lines;
        segments_.push_back({{a, b}, points[a], points[b], lines});
        boxes.push_back(box_around({points[a], points[b]}));
        for (const int end : {a, b}) {
          for (const int next : fixed[end] ? std::vector<int>{} : along_creases(end)) {
            pending.emplace_back(std::minmax(end, next));
          }
        }
      }
    }
  }
  segment_tree_ = BoxTree(boxes);
}

int DrapedMesh::nearest_segment(const Vec3& point, const std::function<bool(int)>& admits) const {
  int best = -1;
  double least = infinity;
  segment_tree_.nearest_first(point, infinity, [&](int i) {
    if (const double apart = distance(point, segments_[i].foot(point));
        apart < least && admits(i)) {
      best = i;
      least = apart;
    }
    return least;
  });
  return best;
}

bool DrapedMesh::touches_band(int point) const {
  return std::ranges::any_of(fans[point], [&](int triangle) { return in_band(triangle); });
}

Vec3 DrapedMesh::onto_line(const Vec3& point, int line) const {
  const int nearest = nearest_segment(point, [&](int i) { return segments_[i].line == line; });
  return segments_.at(nearest).foot(point);
}

Vec3 DrapedMesh::onto_face(const Vec3& point, int triangle) const {
  const Location location = faces_[triangles[triangle].face](point);
  return patches_[location.element].point(location.at);
}

Vec3 DrapedMesh::onto(const Vec3& point, const Edge& edge) const {
  const int line = line_of(edge.a, edge.b);
  return line < 0 ? onto_face(point, edge.left) : onto_line(point, line);
}

Vec3 DrapedMesh::normal_near(const Vec3& point, int face) const {
  const Location location = faces_[face](point);
  return patches_[location.element].normal(location.at);
}

int DrapedMesh::divide(const Edge& edge, const Vec3& point) {
  const int middle = split(edge, point);
  fixed.push_back(false);
  if (const auto crease = creases_.extract(std::minmax(edge.a, edge.b))) {
    creases_[{edge.a, middle}] = creases_[{edge.b, middle}] = crease.mapped();
  }
  return middle;
}

void DrapedMesh::merge(const Edge& edge) {
  if (const int line = line_of(edge.a, edge.b); line >= 0) {
    const std::vector<int> ends = along_creases(edge.a);
    const int beyond = ends[0] + ends[1] - edge.b;
    creases_.erase(std::minmax(edge.a, edge.b));
    creases_.erase(std::minmax(edge.a, beyond));
    creases_[std::minmax(edge.b, beyond)] = line;
  }
  collapse(edge);
}

}  // namespace wallflux::mesh
