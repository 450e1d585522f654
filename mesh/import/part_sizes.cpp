#include "mesh/import/part_sizes.hpp"

#include <map>

#include "mesh/import/facets.hpp"
#include "mesh/import/outline.hpp"
#include "mesh/surface/patch.hpp"

namespace wallflux::mesh {
namespace {

struct Rules {
  double across_part;  ///< Elements along the diagonal of the part's box.
  double per_turn;
  double per_thickness;  ///< Element size over wall thickness.
  double growth;
};
constexpr Rules rules_2d{40, 24, 1, 0.3};
constexpr Rules rules_3d{10, 12, 2, 0.6};

constexpr double corner_share = 1.0 / 16;
/// In a thin wall the field is smooth, so its elements may grow eightfold to keep to this count.
constexpr double affordable_elements = 1200;
constexpr double most_stretch = 8;
/// Walls face each other, and do not just meet in a wedge, if their normals oppose so closely.
constexpr double opposed = -0.9;

/// The two ends of an edge; in 2D, of the line itself.
std::pair<Vec3, Vec3> ends_of(const SurfaceMesh& mesh, const Element& element, int edge) {
  return {mesh.points[element.points[edge]],
          mesh.points[element.points[(edge + 1) % corner_count(element.shape)]]};
}

/// How an edge bends, from its sagitta. Inside a face only the part along the normal is shape.
double edge_curvature(const SurfaceMesh& mesh, const Element& element, int edge, bool inside_face) {
  const auto [from, to] = ends_of(mesh, element, edge);
  const int middle = corner_count(element.shape) + edge;
  const Vec3 rise = mesh.points[element.points[middle]] - (from + to) / 2;
  const double sagitta =
      inside_face
          ? std::abs(dot(
                rise, Patch(mesh, element).normal(geometry_basis(element.shape).nodes()[middle])))
          : norm(cross(rise, normalised(to - from)));
  return 2 * sagitta / (square(distance(from, to) / 2) + square(sagitta));
}

/// The curvature that two flat triangles stand for: their bend over their width.
double facet_curvature(const SurfaceMesh& mesh, const EdgeUse& first, const EdgeUse& second) {
  const double bend = bend_between(mesh, first, second);
  const auto [from, to] = ends_of(mesh, mesh.elements[first.element], first.edge);
  const double area = Patch(mesh, mesh.elements[first.element]).area() +
                      Patch(mesh, mesh.elements[second.element]).area();
  return bend < sharp_bend ? bend * distance(from, to) / area : 0;
}

/// Calls visit(point, area) at points about `spacing` apart on an element.
template <typename Visit>
void sample(const SurfaceMesh& mesh, const Element& element, double spacing, Visit visit) {
  const Patch patch(mesh, element);
  const int order = std::clamp(static_cast<int>(std::ceil(2 * patch.radius() / spacing)), 1, 8);
  for (const auto& [at, weight] : quadrature_rule(element.shape, order)) {
    const Tangents tangents = patch.tangents(at);
    visit(tangents.point, weight * tangents.area());
  }
}

}  // namespace

PartSizes::PartSizes(const Boundary& outline) {
  const SurfaceMesh& mesh = outline.mesh;
  const Rules& rules = mesh.dimension == 2 ? rules_2d : rules_3d;
  const double extent = box_around(mesh.points).diagonal();
  largest_ = extent / rules.across_part;
  smallest_ = extent / (mesh.dimension == 2 ? 1e5 : 2e3);
  growth_ = rules.growth;
  add_curvature(outline);
  add_rims(outline);
  add_thickness(mesh);
  if (mesh.dimension == 2) {
    add_corners(mesh);
  }
}

PartSizes::Seed PartSizes::limit_at(const Vec3& point) const {
  Seed limit{point, largest_, -1};
  const Box here{point, point};
  tree_.search(
      point, [&](const Box& box) { return least_ + growth_ * box.gap(here) < limit.size; },
      [&](int i) {
        const double size = kept_[i].size + growth_ * distance(point, kept_[i].point);
        limit = size < limit.size ? Seed{point, size, kept_[i].face} : limit;
      });
  return limit;
}

std::map<int, double> PartSizes::counts_by_cause(const SurfaceMesh& mesh) const {
  std::map<int, double> counts;
  for (const Element& element : mesh.elements) {
    const double spacing = (*this)(mesh.points[element.points[0]]);
    sample(mesh, element, 2 * spacing, [&](const Vec3& point, const Vec3& area) {
      const Seed limit = limit_at(point);
      counts[limit.face] += norm(area) / std::pow(limit.size, mesh.dimension - 1);
    });
  }
  return counts;
}

double PartSizes::element_count(const SurfaceMesh& mesh) const {
  double count = 0;
  for (const auto& cause : counts_by_cause(mesh)) {
    count += cause.second;
  }
  return count;
}

void PartSizes::add(const Seed& seed) {
  if (seed.size < largest_) {
    seeds_.push_back({seed.point, std::max(seed.size, smallest_), seed.face});
  }
}

/// Of the seeds of similar size in a cell of about half that size, only the least is kept.
void PartSizes::settle() {
  std::map<std::array<double, 4>, Seed> cells;
  for (const Seed& seed : seeds_) {
    const double cell = std::exp2(std::floor(std::log2(seed.size)) - 1);
    const Vec3 at = seed.point / cell;
    Seed& kept =
        cells.try_emplace({cell, std::floor(at.x), std::floor(at.y), std::floor(at.z)}, seed)
            .first->second;
    kept = seed.size < kept.size ? seed : kept;
  }
  kept_.clear();
  least_ = infinity;
  std::vector<Vec3> points;
  for (const auto& cell : cells) {
    kept_.push_back(cell.second);
    points.push_back(cell.second.point);
    least_ = std::min(least_, cell.second.size);
  }
  tree_ = tree_of_points(points);
}

void PartSizes::add_along(const Vec3& from, const Vec3& to, double size, int face) {
  const double steps = std::ceil(2 * distance(from, to) / std::max(size, smallest_));
  for (int step = 0; size < largest_ && step < steps; ++step) {
    add({from + (step + 0.5) / steps * (to - from), size, face});
  }
}

void PartSizes::add_curvature(const Boundary& boundary) {
  const SurfaceMesh& outline = boundary.mesh;
  const double turn = 2 * pi / (outline.dimension == 2 ? rules_2d : rules_3d).per_turn;
  if (outline.dimension == 2) {
    for (const Element& line : outline.elements) {
      const auto [from, to] = ends_of(outline, line, 0);
      add_along(from, to, turn / edge_curvature(outline, line, 0, false), line.surface);
    }
    return;
  }
  const std::vector<Box> boxes = boxes_of_faces(outline);
  const std::vector<int> band_of = bands_of_elements(outline, boundary.bands);
  for (const auto& uses : edge_uses(outline)) {
    if (uses.empty() || band_of[uses[0].element] >= 0 || band_of[uses[1].element] >= 0) {
      continue;
    }
    const Element& element = outline.elements[uses[0].element];
    if (boundary.narrow_nodes.contains(boundary.nodes[edge_point(element, uses[0].edge)])) {
      continue;
    }
    const Element& other = outline.elements[uses[1].element];
    const bool inside_face = element.surface == other.surface;
    const double curvature = inside_face && is_flat(outline, element) && is_flat(outline, other)
                                 ? facet_curvature(outline, uses[0], uses[1])
                                 : edge_curvature(outline, element, uses[0].edge, inside_face);
    const auto [from, to] = ends_of(outline, element, uses[0].edge);
    const int smaller = std::ranges::min(element.surface, other.surface, {},
                                         [&](int face) { return boxes[face].diagonal(); });
    add_along(from, to, turn / curvature, smaller);
  }
}

/// The rim of a narrow band bends along it, and more sharply where it runs across an end.
void PartSizes::add_rims(const Boundary& boundary) {
  const SurfaceMesh& outline = boundary.mesh;
  for (const NarrowBand& band : boundary.bands) {
    std::set<std::pair<int, int>> rim;
    for (const int element : band.elements) {
      const auto& corners = outline.elements[element].points;
      for (int i = 0; i < 3; ++i) {
        if (rim.erase({corners[(i + 1) % 3], corners[i]}) == 0) {
          rim.emplace(corners[i], corners[(i + 1) % 3]);
        }
      }
    }
    for (const auto& [from, at] : rim) {
      const Vec3& point = outline.points[at];
      const Vec3 before = point - outline.points[from];
      const Vec3 after = outline.points[rim.lower_bound({at, 0})->second] - point;
      const double bend = angle_between(before, after);
      const double curvature = 2 * bend / (norm(before) + norm(after));
      if (bend < sharp_turn && curvature < band.curvature) {
        add({point, 2 * pi / rules_3d.per_turn / curvature,
             outline.elements[band.elements[0]].surface});
      }
    }
  }
}

void PartSizes::add_thickness(const SurfaceMesh& outline) {
  const double factor = (outline.dimension == 2 ? rules_2d : rules_3d).per_thickness;
  const Facets facets(outline);
  std::vector<Seed> walls;  // With the thickness for a size.
  for (int element = 0; element < std::ssize(outline.elements); ++element) {
    sample(outline, outline.elements[element], largest_ / 8,
           [&](const Vec3& point, const Vec3& area) {
             const Vec3 normal = normalised(area);
             for (const auto& hit : facets.hits(point, -normal, largest_ / factor)) {
               const Facet& facet = facets.all()[hit.facet];
               if (facet.element != element) {
                 if (dot(normalised(facet.area()), normal) < opposed) {
                   walls.push_back({point, hit.distance, outline.elements[element].surface});
                 }
                 break;
               }
             }
           });
  }
  const std::size_t others = seeds_.size();
  for (double stretch = 1;; stretch *= std::numbers::sqrt2) {
    seeds_.resize(others);
    for (const auto& [point, thickness, face] : walls) {
      add({point, stretch * factor * thickness, face});
    }
    settle();
    if (seeds_.size() == others || stretch >= most_stretch ||
        element_count(outline) <= affordable_elements) {
      return;
    }
  }
}

void PartSizes::add_corners(const SurfaceMesh& outline) {
  const auto name = [&](const EdgeUse& use) {
    return outline.surfaces[outline.elements[use.element].surface];
  };
  std::vector<Seed> corners;
  for (const auto& uses : edge_uses(outline)) {
    // Where the condition changes, the flux can be as singular as at a corner.
    if (!uses.empty() &&
        (name(uses[0]) != name(uses[1]) || bend_between(outline, uses[0], uses[1]) > sharp_bend)) {
      const Vec3& point =
          outline.points[edge_point(outline.elements[uses[0].element], uses[0].edge)];
      corners.push_back({point, corner_share * (*this)(point), -1});
    }
  }
  for (const Seed& corner : corners) {
    add(corner);
  }
  settle();
}

}  // namespace wallflux::mesh
