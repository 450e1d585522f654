#include "inverse/steady/estimate.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

Samples residuals_of(const bem::Boundary& boundary, const MeasuredField& field,
                     const Vector& expected) {
  const Samples& samples = *field.samples;
  Samples residuals;
  for (int s = 0; s < std::ssize(samples.points); ++s) {
    if (field.fit->uses(s)) {
      const mesh::Location& place = field.fit->places()[s];
      residuals.points.push_back(samples.points[s]);
      residuals.values.push_back(samples.values[s] -
                                 boundary.interpolate(expected.data(), place.element, place.at));
    }
  }
  return residuals;
}

void add_residuals(SteadyEstimate& estimate, const bem::Engine& engine,
                   const ReadingErrors& errors) {
  const SteadyProblem& problem = *estimate.problem;
  const bem::Boundary& boundary = *problem.boundary;
  Vector flux = estimate.flux_factor * estimate.fields.flux;
  Vector outside(boundary.size());
  for (int node = 0; node < boundary.size(); ++node) {
    outside[node] = problem.material.temperature(estimate.fields.potential(node, 0)) -
                    problem.laws[node].resistance * flux[node];
  }
  if (errors.flux.size() > 0) {
    flux -= errors.flux;
  }
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    const MeasuredSurface& surface = problem.measured[m];
    const Vector read = errors.temperature.empty() ? outside : outside + errors.temperature[m];
    estimate.residuals.push_back(
        {residuals_of(boundary, surface.temperature, read),
         surface.flux ? residuals_of(boundary, *surface.flux, flux) : Samples()});
  }
  if (const Sensors& sensors = problem.sensors; !sensors.places.empty()) {
    const Matrix potential = engine.probe(sensors.places)->read(estimate.fields);
    for (Index s = 0; s < potential.rows(); ++s) {
      estimate.sensor_residuals.push_back(sensors.temperatures[s] -
                                          problem.material.temperature(potential(s, 0)) -
                                          (errors.sensors.size() > 0 ? errors.sensors[s] : 0));
    }
  }
}

/// Some of the stencils, applied to columns whose rows start at `first_row`.
Matrix sampled(const Matrix& columns, Index first_row, const std::vector<Stencil>& stencils,
               const std::vector<Index>& members) {
  Matrix result(members.size(), columns.cols());
#pragma omp parallel for if (result.size() > 20000)
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) {
      double sum = 0;
      for (const auto& [row, weight] : stencils[members[i]]) {
        sum += weight * columns(row - first_row, j);
      }
      result(i, j) = sum;
    }
  }
  return result;
}

}  // namespace

SteadyEstimate estimate_from(const SteadyProblem& problem, const ResponseModel& model,
                             const Response& solution, double flux_factor,
                             const ReadingErrors& errors) {
  SteadyEstimate estimate{.problem = std::make_shared<const SteadyProblem>(problem),
                          .fields = solution.fields,
                          .flux_factor = flux_factor,
                          .laws = problem.laws,
                          .sources = model.solver().sources(),
                          .compression_error = model.solver().compression_error()};
  WallEstimate& walls = estimate.walls;
  walls.nodes = model.wall_nodes();
  walls.flux.value = flux_factor * solution.wall_flux;
  walls.temperature.value = walls.coefficient.value =
      Vector::Constant(walls.flux.value.size(), missing);
  for (const WallPiece& piece : model.pieces()) {
    for (Index row = piece.first_row; row < piece.first_row + piece.rows; ++row) {
      const bem::Law& law = problem.wall_laws[walls.nodes[row]];
      const double flux = walls.flux.value[row];
      const double outside = walls.temperature.value[row] =
          problem.material.temperature(solution.wall_potential(row, 0)) - law.resistance * flux;
      if (problem.walls[piece.wall].has_fluid) {
        walls.coefficient.value[row] =
            (flux - law.outer_flow(outside)) / (outside - law.fluid_temperature);
      }
    }
  }
  add_residuals(estimate, model.solver(), errors);
  return estimate;
}

Vector Combined::deviation() const {
  if (variances.empty()) {
    return {};
  }
  Vector sum = Vector::Zero(value.size());
  for (const auto& [source, variance] : variances) {
    sum += variance;
  }
  return sum.cwiseSqrt();
}

Combined combine(const WallEstimate& estimate, const WallQuantity& quantity,
                 const std::vector<Stencil>& stencils) {
  const Index count = std::ssize(stencils);
  Combined result{Vector::Zero(count)};
  std::map<std::size_t, std::vector<Index>> by_zone;
  for (Index s = 0; s < count; ++s) {
    for (const auto& [row, weight] : stencils[s]) {
      result.value[s] += weight * quantity.value[row];
    }
    if (!estimate.errors.empty() && !stencils[s].empty()) {
      const auto after = std::ranges::upper_bound(estimate.errors, stencils[s].front().first, {},
                                                  &ZoneErrors::first_row);
      by_zone[after - estimate.errors.begin() - 1].push_back(s);
    }
  }
  if (!estimate.errors.empty()) {
    for (const auto& [source, errors] : estimate.errors.front().by_source) {
      result.variances[source] = Vector::Zero(count);
    }
  }
  const std::vector groups(by_zone.begin(), by_zone.end());
  share_threads(std::ssize(groups), [&](long g) {
    const auto& [zone, members] = groups[g];
    const Matrix sensitivity =
        sampled(quantity.sensitivity[zone], estimate.errors[zone].first_row, stencils, members);
    for (const auto& [source, errors] : estimate.errors[zone].by_source) {
      result.variances.at(source)(members) =
          Vector(Matrix(sensitivity * errors).rowwise().squaredNorm());
    }
  });
  for (Index s = 0; s < count && quantity.unresolved.size() > 0; ++s) {
    for (const auto& [row, weight] : stencils[s]) {
      result.variances["discretisation"][s] += square(weight * quantity.unresolved[row]);
    }
  }
  return result;
}

}  // namespace wallflux::inverse
