#include "fem/coarsening.hpp"

namespace wallflux::fem {
namespace {

Sparse node_transfer(const Elements& from, const Elements& to) {
  const auto locator = mesh::SimplexLocator::of_cells(from.mesh);
  std::vector<mesh::SimplexPlace> places;
  for (const Vec3& point : to.mesh.points) {
    places.push_back(locator.nearest(point));
  }
  return from.node_sampler(places);
}

Sparse slot_transfer(const Elements& from, const Elements& to) {
  std::vector<mesh::SimplexPlace> places;
  for (int s = 0; s < std::ssize(to.surfaces); ++s) {
    const auto locator = mesh::SimplexLocator::of_faces(from.mesh, s);
    for (const Vec3& point : to.points(s)) {
      places.push_back(locator.nearest(point));
    }
  }
  return from.slot_sampler(places);
}

Problem coarsened(const Problem& fine, const Problem& coarse) {
  Problem result = fine;
  result.elements = coarse.elements;
  for (std::size_t s = 0; s < result.conditions.size(); ++s) {
    result.conditions[s].coolant = coarse.conditions[s].coolant;
  }
  const int steps = fine.times.steps / 2;
  result.times = {fine.times.start, 2 * fine.times.step, steps};
  result.initial = node_transfer(*fine.elements, *coarse.elements).times(fine.initial);
  const Sparse slots = slot_transfer(*fine.elements, *coarse.elements);
  if (fine.h_pattern.size() > 0) {
    result.h_pattern = slots.times(fine.h_pattern).cwiseMax(0);
  }
  if (const Vector& own = coarse.h_pattern; own.size() > 0 && fine.h_pattern.size() > 0) {
    result.h_pattern = own.array().isNaN().select(result.h_pattern, own);
  }
  if (fine.heater_pattern.size() > 0) {
    result.heater_pattern = slots.times(fine.heater_pattern);
  }
  if (fine.convected.size() > 0) {
    result.convected = slots.times_each(fine.convected(Eigen::all, Eigen::seqN(0, steps, 2)) +
                                        fine.convected(Eigen::all, Eigen::seqN(1, steps, 2))) /
                       2;
  }
  return result;
}

}  // namespace

Matrix discretisation_error(const Problem& fine, const Trajectory& trajectory,
                            const Problem& coarse) {
  const Problem problem = coarsened(fine, coarse);
  Matrix change =
      node_transfer(*coarse.elements, *fine.elements).times_each(Solver(problem).run().levels);
  change -= trajectory.levels(Eigen::all, Eigen::seqN(0, change.cols(), 2));
  Matrix error(change.rows(), fine.times.levels());
  for (int level = 0; level < error.cols(); ++level) {
    error.col(level) = at_level(change, level / 2.0) / 3;
  }
  return error;
}

}  // namespace wallflux::fem
