#include "inverse/locate/channel_input.hpp"

#include <algorithm>

#include "inverse/steady/inputs/moving_wall.hpp"
#include "mesh/surface/channel.hpp"

namespace wallflux::inverse::locate {
namespace {

/// The points of a channel's wall, in the order of its mesh, on the grid of the `drawn` one.
std::vector<Vec3> wall_points(const mesh::Leeway& leeway, const mesh::Channel& channel,
                              double refinement) {
  const mesh::Channel& drawn = leeway.drawn();
  const mesh::Bore bore(channel, leeway.surroundings().ends());
  mesh::Duct duct{.point = [&](double fraction, double around, double) {
    return bore.point(fraction, around, channel.diameter / 2);
  }};
  mesh::lay_round_grid(duct, mesh::Sweep(drawn.centreline).length() / drawn.diameter, refinement);
  mesh::SurfaceMesh wall;
  mesh::add_duct_wall(wall, duct, 0, 0);
  return wall.points;
}

/// The elements of the boundary that are real faces: neither a wall nor a channel's cap.
std::vector<int> real_faces(const SteadyProblem& problem) {
  const mesh::SurfaceMesh& mesh = problem.boundary->mesh();
  std::vector<std::string> unreal;
  for (const HiddenWall& wall : problem.walls) {
    std::ranges::copy(mesh::cap_names(mesh::Channel{wall.name}), std::back_inserter(unreal));
    unreal.push_back(wall.name);
  }
  std::vector<int> faces = mesh::elements_of(mesh);
  std::erase_if(faces, [&](int e) {
    return std::ranges::count(unreal, mesh.surfaces[mesh.elements[e].surface]) > 0;
  });
  return faces;
}

}  // namespace

UncertainInput channel_move_error(const SteadyProblem& problem, std::size_t wall,
                                  const mesh::Leeway& leeway, int first, int count,
                                  double refinement) {
  const mesh::SurfaceMesh& mesh = problem.wall_boundary->mesh();
  std::set<int> points;
  for (const int e : problem.walls[wall].elements) {
    const mesh::Element& element = mesh.elements[e];
    points.insert(element.points.begin(),
                  element.points.begin() + mesh::point_count(element.shape));
  }
  const mesh::Channel& drawn = leeway.drawn();
  const double step = 1e-4 * drawn.diameter;
  std::vector<std::map<int, Vec3>> slopes(count);
  for (int k = 0; k < count; ++k) {
    std::vector<double> moves(leeway.size());
    const mesh::Channel from = leeway.moved(moves);
    moves[first + k] = step;
    const mesh::Channel to = leeway.moved(moves);
    if (mesh.dimension == 2) {
      for (const int point : points) {
        const Vec3 spoke = mesh.points[point] - from.centreline[0];
        slopes[k][point] =
            (to.centreline[0] - from.centreline[0] + (to.diameter / from.diameter - 1) * spoke) /
            step;
      }
      continue;
    }
    const std::vector<Vec3> before = wall_points(leeway, from, refinement);
    const std::vector<Vec3> after = wall_points(leeway, to, refinement);
    for (std::size_t i = 0; const int point : points) {
      slopes[k][point] = (after.at(i) - before.at(i)) / step;
      ++i;
    }
  }
  return {.prior = {{Vector::Ones(count)}},
          .columns =
              [wall, slopes = std::move(slopes), faces = real_faces(problem)](
                  const SteadyProblem& present, const NodalSolution& at) {
                return moving_wall_columns(
                    present, at, wall, std::ssize(slopes),
                    [&](int point, Index k) { return slopes[k].at(point); }, faces);
              },
          .is_sought = true};
}

}  // namespace wallflux::inverse::locate
