#include "inverse/steady/cell_errors.hpp"

#include <Eigen/Cholesky>

#include "inverse/steady/conditions.hpp"

namespace wallflux::inverse {
namespace {

/// The error is this times size q' / k, where q' is the rms of the flux less its best plane.
/// Measured on slabs under waves of flux, two to seven cells long: from 0.15 to 0.45.
constexpr double error_per_curvature = 0.45;

double departure_from_plane(const bem::Boundary& boundary, int element, const Vector& flux) {
  const std::vector<mesh::Local>& places = boundary.basis(element).nodes();
  Matrix plane(places.size(), boundary.mesh().dimension);
  for (Index i = 0; i < plane.rows(); ++i) {
    plane.row(i) = Eigen::RowVector3d(1, places[i].u, places[i].v).head(plane.cols());
  }
  const Vector values = flux.segment(boundary.first_node(element), plane.rows());
  const Vector fitted = plane.lazyProduct(Matrix(plane.transpose().lazyProduct(plane))
                                              .ldlt()
                                              .solve(plane.transpose().lazyProduct(values)));
  return (values - fitted).norm() / std::sqrt(plane.rows());
}

}  // namespace

Vector cell_errors(const SteadyProblem& problem) {
  const bem::Boundary& boundary = *problem.boundary;
  Vector errors = Vector::Zero(boundary.element_count());
  if (!problem.volume) {
    return errors;
  }
  const Vector potential = guessed_potential(problem);
  Vector flux = measured_flux(problem);
  for (int node = 0; node < boundary.size(); ++node) {
    flux[node] += problem.laws[node].outflow(problem.material.temperature(potential[node]));
  }
  const double typical = problem.material.conductivity()(problem.material.temperature(0));
  for (const MeasuredSurface& surface : problem.measured) {
    for (const int e : surface.temperature.fit->elements()) {
      errors[e] = error_per_curvature * boundary.patches()[e].size() *
                  departure_from_plane(boundary, e, flux) /
                  (typical * problem.relative_conductivity(e));
    }
  }
  return errors;
}

}  // namespace wallflux::inverse
