#include "inverse/steady/inputs/wall_detail.hpp"

#include "inverse/steady/inputs/pattern.hpp"

namespace wallflux::inverse {
namespace {

/// The combinations of that error which are followed: those that the data feel most.
constexpr Index combinations = 50;
/// It fades over this share of the wall's girth, a third of a hole's diameter: as far as a wave
/// reaches that is as short as a smooth field leaves out.
constexpr double depth = 0.1;
constexpr double typical_size = 0.3;  // K
/// The data feel only the broadest variation of a wall that somebody would hold uniform.
constexpr int uneven_modes = 8;

}  // namespace

UncertainInput near_wall_error(const SteadyProblem& problem) {
  const bem::Boundary& walls = *problem.wall_boundary;
  std::vector<int> elements;
  std::vector<double> fading(walls.element_count());
  for (const HiddenWall& wall : problem.walls) {
    double area = 0;
    double length = 0;
    for (const int e : wall.elements) {
      area += walls.patches()[e].area();
      for (const int other : wall.elements) {
        length = std::max(length,
                          distance(walls.patches()[e].centre(), walls.patches()[other].centre()));
      }
    }
    const double girth = walls.mesh().dimension == 2 ? area / 2 : area / length;
    for (const int e : wall.elements) {
      elements.push_back(e);
      fading[e] = depth * girth;
    }
  }
  const mesh::SurfaceLocator locate(walls.patches(), std::move(elements));
  UncertainInput input{.source = "misfit",
                       .prior = {.shapes = {Vector::Ones(combinations)},
                                 .typical = typical_size,
                                 .is_of_model = true},
                       .envelope = Vector::Zero(problem.boundary->size())};
  for (const MeasuredSurface& surface : problem.measured) {
    const std::vector<int> nodes = problem.nodes_of(surface);
    std::vector<Vec3> points(nodes.size());
    std::ranges::transform(nodes, points.begin(),
                           [&](int node) { return problem.boundary->nodes()[node].point; });
    for (std::size_t i = 0; const mesh::Location& nearest : locate(points)) {
      input.envelope[nodes[i++]] = std::exp(-nearest.distance / fading[nearest.element]);
    }
  }
  return input;
}

UncertainInput uneven_wall_error(const SteadyProblem& problem, std::size_t wall) {
  const Pattern pattern = variation_pattern(
      *problem.wall_boundary, problem.wall_boundary->nodes_of(problem.walls[wall].elements),
      uneven_modes);
  const auto columns_of = [pattern](const SteadyProblem& present, const NodalSolution& at) {
    double heat = 0;
    double area = 0;
    for (const int node : pattern.nodes) {
      heat += present.wall_boundary->nodes()[node].area * at.wall_flux[node];
      area += present.wall_boundary->nodes()[node].area;
    }
    return InputColumns{.wall_nodes = pattern.nodes,
                        .wall_source = heat / area * pattern.modes,
                        .wall_temperature = 0 * pattern.modes,
                        .source_is_real = true};
  };
  return {.prior = {pattern.shapes}, .columns = columns_of};
}

}  // namespace wallflux::inverse
