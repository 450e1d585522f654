#include "study/steady/results/wall_sides.hpp"

#include <algorithm>
#include <functional>

#include "mesh/geometry/plate_sides.hpp"
#include "mesh/surface/channel.hpp"

namespace wallflux::study::steady {
namespace {

constexpr int stations = 40;
constexpr int lines = 24;

using WallPoint = std::function<Vec3(double fraction, double around)>;

void fill(inverse::WallSide& side, const SurfaceValues& values,
          const std::vector<Stencil>& stencils) {
  const SurfaceValues::Sampled sampled = values.sample(stencils);
  side.temperature = uncertain(sampled.temperature);
  side.flux = uncertain(sampled.flux);
  if (!sampled.coefficient.value.hasNaN()) {
    side.coefficient = uncertain(sampled.coefficient);
  }
}

/// Each line is measured from its own point on the inlet's rim, so a station is a ring that
/// slants as the rims do.
inverse::WallSide hole_side(const SurfaceValues& values, int surface, const WallPoint& point,
                            double length, const mesh::Geometry& geometry) {
  const bem::Boundary& boundary = values.boundary();
  inverse::WallSide side;
  std::vector<Vec3> points;
  constexpr double turn = 2 * pi / lines;
  for (int line = 0; line < lines; ++line) {
    side.around.push_back(line * turn);
  }
  for (int station = 0; station < stations; ++station) {
    const double fraction = (station + 0.5) / stations;
    side.along.push_back(fraction * length);
    for (const double around : side.around) {
      const Vec3& here = points.emplace_back(point(fraction, around));
      const Vec3 ahead = 2 * (point(fraction + 0.5 / stations, around) - here);
      const Vec3 before = here - point(fraction, around - turn / 2);
      const Vec3 after = point(fraction, around + turn / 2) - here;
      side.area.push_back(norm(cross(ahead, before)) + norm(cross(ahead, after)));
    }
  }
  for (Vec3& here : points) {
    here = mesh::into_plate(geometry, here);
  }
  const auto places =
      mesh::SurfaceLocator(boundary.patches(), mesh::elements_of(boundary.mesh(), surface))(points);
  const std::vector<double> ring_areas = inverse::ring_areas(side);
  std::vector<Stencil> cells(points.size());
  std::vector<Stencil> rings(stations);
  for (std::size_t p = 0; p < points.size(); ++p) {
    values.add_place(cells[p], places[p]);
    values.add_place(rings[p / lines], places[p], side.area[p] / ring_areas[p / lines]);
  }
  fill(side, values, cells);
  const SurfaceValues::Sampled averaged = values.sample(rings);
  side.ring_flux_deviation = uncertain(averaged.flux).deviation;
  if (!side.coefficient.value.empty()) {
    side.ring_coefficient_deviation = uncertain(averaged.coefficient).deviation;
  }
  return side;
}

bool is_slot(const bem::Boundary& boundary, const mesh::Curve& curve, const Setup& setup) {
  const mesh::SurfaceMesh& mesh = boundary.mesh();
  return std::ranges::count(setup.geometry.holes,
                            mesh.surfaces[mesh.elements[curve.elements[0]].surface],
                            &mesh::Hole::name) > 0;
}

inverse::WallSide curve_side(const SurfaceValues& values, const mesh::Curve& curve, bool reversed) {
  const bem::Boundary& boundary = values.boundary();
  inverse::WallSide side;
  std::vector<Stencil> stencils;
  for (std::size_t k = 0; k < curve.elements.size(); ++k) {
    const int e = curve.elements[k];
    for (int i = 0; i < boundary.basis(e).size(); ++i) {
      const mesh::Local at = boundary.basis(e).nodes()[i];
      side.along.push_back(reversed ? curve.length() - curve.arc(k, at) : curve.arc(k, at));
      side.area.push_back(boundary.nodes()[boundary.first_node(e) + i].area);
      values.add_place(stencils.emplace_back(), {e, at});
    }
  }
  if (reversed) {
    std::ranges::reverse(side.along);
    std::ranges::reverse(side.area);
    std::ranges::reverse(stencils);
  }
  fill(side, values, stencils);
  return side;
}

std::vector<inverse::WallSide> curve_sides(const SurfaceValues& values, int surface,
                                           const Setup& setup) {
  const bem::Boundary& boundary = values.boundary();
  const auto curves = mesh::curves_of(boundary.mesh(), boundary.patches(),
                                      mesh::elements_of(boundary.mesh(), surface));
  std::vector<inverse::WallSide> sides;
  for (const mesh::Curve& curve : curves) {
    const bool right = runs_backwards(boundary, curve, setup);
    sides.push_back(curve_side(values, curve, right));
    if (curves.size() > 1) {
      sides.back().name = is_slot(boundary, curve, setup) ? (right ? "right" : "left")
                                                          : std::to_string(sides.size());
    }
  }
  return sides;
}

}  // namespace

bool runs_backwards(const bem::Boundary& boundary, const mesh::Curve& curve, const Setup& setup) {
  return is_slot(boundary, curve, setup) && boundary.patches()[curve.elements[0]].normal({}).x < 0;
}

std::vector<inverse::WallSide> wall_sides(const Solution& solution, const Surface& wall,
                                          const Setup& setup) {
  const std::pair<const SurfaceValues&, int> found = solution.of(wall);
  const SurfaceValues& values = found.first;
  const int surface = found.second;
  const mesh::Geometry& geometry = setup.geometry;
  const std::string& name = wall.name;
  const auto hole = std::ranges::find(geometry.holes, name, &mesh::Hole::name);
  if (geometry.dimension == 2) {
    return curve_sides(values, surface, setup);
  }
  if (geometry.tube && name == "inner") {
    const mesh::Tube& tube = *geometry.tube;
    const auto point = [&](double fraction, double around) {
      return Vec3{fraction * tube.length} +
             tube.inner_diameter / 2 * Vec3{0, std::sin(around), std::cos(around)};
    };
    return {hole_side(values, surface, point, tube.length, geometry)};
  }
  std::optional<mesh::Duct> duct;
  if (hole != geometry.holes.end()) {
    duct = mesh::duct_of(*geometry.plate, *hole, setup.mesh.refinement);
  }
  for (const mesh::Passage& passage : solution.part.passages) {
    if (passage.name == name) {
      duct = passage.duct;
    }
  }
  const auto channel = std::ranges::find(geometry.channels, name, &mesh::Channel::name);
  if (!duct && channel != geometry.channels.end()) {
    duct = mesh::duct_of(*channel, values.boundary().mesh(), setup.mesh.refinement);
  }
  if (!duct) {
    return {};
  }
  return {hole_side(
      values, surface,
      [&](double fraction, double around) { return duct->point(fraction, around, 1); },
      duct->length, geometry)};
}

}  // namespace wallflux::study::steady
