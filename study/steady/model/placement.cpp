#include "study/steady/model/placement.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bem/interior.hpp"
#include "core/point_text.hpp"
#include "mesh/volume/interfaces.hpp"
#include "study/steady/model/transfer.hpp"

namespace wallflux::study::steady {
namespace {

/// The connected solid that holds each point, or -1. The boundary of finite elements may be open.
std::vector<int> bodies_holding(const MeshedPart& part, const std::vector<Vec3>& points) {
  if (!part.problem.volume || points.empty()) {
    return bem::bodies_at(part.boundary(), points);
  }
  const mesh::VolumeMesh& volume = part.problem.volume->mesh();
  const auto cells = mesh::SimplexLocator::of_cells(volume);
  const std::vector<int> pieces = mesh::pieces_of_nodes(volume);
  std::vector<int> bodies;
  for (const Vec3& point : points) {
    const mesh::SimplexPlace place = cells.nearest(point);
    const bool inside = place.distance < 1e-6 * part.boundary().extent();
    bodies.push_back(inside ? pieces[volume.cells[place.element][0]] : -1);
  }
  return bodies;
}

}  // namespace

std::vector<Placement> place_points(const MeshedPart& part, const Setup& setup,
                                    const std::vector<Vec3>& points) {
  const bem::Boundary& outer = part.boundary();
  const bem::Boundary& walls = *part.problem.wall_boundary;
  std::vector<int> outer_elements = mesh::elements_of(outer.mesh());
  std::erase_if(outer_elements, [&](int e) {
    const Surface* surface = part.surfaces[outer.mesh().elements[e].surface];
    return surface == nullptr || surface->is_hidden();
  });
  std::vector<int> wall_elements;
  for (const inverse::HiddenWall& wall : part.problem.walls) {
    wall_elements.insert(wall_elements.end(), wall.elements.begin(), wall.elements.end());
  }
  const auto on_outer = mesh::SurfaceLocator(outer.patches(), outer_elements)(points);
  const auto on_wall = mesh::SurfaceLocator(walls.patches(), wall_elements)(points);

  // A mesh from a file may be faceted, and cells may be flattened, so these stray farther from the
  // true surface.
  const double snap = setup.geometry.file || part.problem.volume ? 0.03 : 0.004;
  std::vector<Placement> placements(points.size());
  std::vector<std::size_t> undecided;
  std::vector<Vec3> undecided_points;
  for (std::size_t p = 0; p < points.size(); ++p) {
    Placement& place = placements[p];
    place.beside_wall = on_wall[p].distance <= on_outer[p].distance + 1e-7 * outer.extent();
    place.nearest = place.beside_wall ? on_wall[p] : on_outer[p];
    const bem::Boundary& boundary = place.beside_wall ? walls : outer;
    const mesh::Patch& patch = boundary.patches()[place.nearest.element];
    place.body = boundary.mesh().elements[place.nearest.element].body;
    const double height =
        dot(points[p] - patch.point(place.nearest.at), patch.normal(place.nearest.at));
    if (place.nearest.distance <=
        std::min((height > 0 ? 0.03 : snap) * patch.size(), 1e-3 * outer.extent())) {
      place.kind = place.beside_wall ? Placement::Kind::on_wall : Placement::Kind::on_surface;
    } else if (!(part.filled() && place.beside_wall && height > 0)) {
      undecided.push_back(p);
      undecided_points.push_back(points[p]);
    }
  }
  const std::vector<int> bodies = bodies_holding(part, undecided_points);
  for (std::size_t k = 0; k < undecided.size(); ++k) {
    if (bodies[k] >= 0) {
      placements[undecided[k]].kind = Placement::Kind::inside;
      // Extended blocks overlap, so there the nearest surface tells the body.
      placements[undecided[k]].body = part.filled() ? placements[undecided[k]].body : bodies[k];
    }
  }
  return placements;
}

std::vector<Placement> place_list(const MeshedPart& part, const Setup& setup, const PointList& list,
                                  const Origin& section, const std::string& key) {
  std::vector<Placement> placements = place_points(part, setup, list.points);
  const auto stray = std::ranges::find(placements, Placement::Kind::outside, &Placement::kind);
  if (stray != placements.end()) {
    const std::size_t row = stray - placements.begin();
    const auto count = std::ranges::count(placements, Placement::Kind::outside, &Placement::kind);
    const std::string hint =
        2 * count <= std::ssize(placements) ? "" : unit_hint(list.points, [&](const Vec3& point) {
          return place_points(part, setup, {point}).front().kind != Placement::Kind::outside;
        });
    section.refuse(
        key,
        fmt::format("{} of its points lie outside the part; the first, {} m at {}, by {:.3g} m{}",
                    count, point_text(list.points[row], setup.geometry.dimension),
                    row < list.rows.size() ? list.rows[row] : fmt::format("number {}", row + 1),
                    stray->nearest.distance,
                    hint.empty() ? ". Move them onto a surface or into the metal" : hint));
  }
  return placements;
}

}  // namespace wallflux::study::steady
