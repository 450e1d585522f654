#include "inverse/steady/estimate.hpp"

namespace wallflux::inverse {

Estimate estimate_from(const SteadyProblem& problem, const Model& model, const Response& solution,
                       double flux_factor) {
  Estimate estimate{.fields = solution.fields,
                    .sources = model.solver().sources(),
                    .compression_error = model.solver().system().compression_error()};
  estimate.flux_factor = flux_factor;
  WallEstimate& walls = estimate.walls;
  walls.nodes = model.wall_nodes();
  walls.temperature.value = solution.wall_potential.col(0).unaryExpr(
      [&](double u) { return problem.material.temperature(u); });
  walls.flux.value = flux_factor * solution.wall_flux;
  walls.coefficient.value = Vector::Constant(walls.flux.value.size(), missing);
  for (const WallPiece& piece : model.pieces()) {
    for (Index row = piece.first_row;
         problem.walls[piece.wall].has_fluid && row < piece.first_row + piece.rows; ++row) {
      const bem::Law& law = problem.wall_laws[walls.nodes[row]];
      const double temperature = walls.temperature.value[row];
      walls.coefficient.value[row] = (walls.flux.value[row] - law.outflow(temperature)) /
                                     (temperature - law.fluid_temperature);
    }
  }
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
  const auto apply = [&](const double* values, Index stencil) {
    double sum = 0;
    for (const auto& [row, weight] : stencils[stencil]) {
      sum += weight * values[row];
    }
    return sum;
  };
  Combined result{Vector(count)};
  Matrix sensitivity(count, quantity.sensitivity.cols());
  for (Index s = 0; s < count; ++s) {
    result.value[s] = apply(quantity.value.data(), s);
  }
#pragma omp parallel for if (sensitivity.size() > 20000)
  for (Index p = 0; p < sensitivity.cols(); ++p) {
    for (Index s = 0; s < count; ++s) {
      sensitivity(s, p) = apply(quantity.sensitivity.col(p).data(), s);
    }
  }
  for (const auto& [source, errors] : estimate.errors) {
    result.variances[source] = Matrix(sensitivity * errors).rowwise().squaredNorm();
  }
  for (Index s = 0; s < count && quantity.unresolved.size() > 0; ++s) {
    for (const auto& [row, weight] : stencils[s]) {
      result.variances["discretisation"][s] += square(weight * quantity.unresolved[row]);
    }
  }
  return result;
}

}  // namespace wallflux::inverse
