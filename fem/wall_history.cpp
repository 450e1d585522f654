#include "fem/wall_history.hpp"

#include <algorithm>

namespace wallflux::fem {
namespace {

/// dH/dt by differences of second order.
Matrix enthalpy_rate(const Problem& problem, const Conduction& conduction, const Matrix& levels,
                     int level) {
  const auto enthalpy = [&](int at) { return conduction.enthalpies(levels.col(at)); };
  if (problem.times.steps == 1) {
    return (enthalpy(1) - enthalpy(0)) / problem.times.step;
  }
  const int middle = std::clamp(level, 1, problem.times.steps - 1);
  const double shift = level - middle;
  return ((shift - 0.5) * enthalpy(middle - 1) - 2 * shift * enthalpy(middle) +
          (shift + 0.5) * enthalpy(middle + 1)) /
         problem.times.step;
}

void add_imposed_fluxes(const Problem& problem, const Matrix& levels, Matrix& flux) {
  const Elements& elements = *problem.elements;
  Vector imposed = Vector::Zero(elements.slots());
  for (int s = 0; s < std::ssize(problem.conditions); ++s) {
    elements.on(s, imposed).setConstant(problem.conditions[s].temperature ? 1 : 0);
  }
  if (imposed.isZero()) {
    return;
  }
  const Conduction conduction(elements, problem.solid);
  Sparse matrix = elements.pattern;
  elements.add_boundary(imposed, matrix);
  std::vector<Sparse::Entry> entries;
  for (int row = 0; row < matrix.rows(); ++row) {
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      if (matrix.values[k] != 0 || matrix.indices[k] == row) {
        entries.push_back({row, matrix.indices[k], matrix.values[k] != 0 ? matrix.values[k] : 1});
      }
    }
  }
  matrix = Sparse(matrix.rows(), matrix.rows(), entries);
  SparseCholesky factor(matrix);
  factor.factorise(matrix);
  for (int level = 0; level < flux.cols(); ++level) {
    Vector gained = conduction.stored(enthalpy_rate(problem, conduction, levels, level)) +
                    conduction.outflow(levels.col(level)) -
                    conduction.sources(problem.times.time(level)) +
                    elements.loads.times(flux.col(level));
    factor.solve(gained);
    flux.col(level) -= imposed.cwiseProduct(elements.on_boundary(gained));
  }
}

}  // namespace

WallHistory wall_history(const Problem& problem, const Trajectory& trajectory) {
  WallHistory history{problem.elements->on_boundary(trajectory.levels)};
  history.fluid = history.convected = history.flux = history.temperature;
  for (int level = 0; level < problem.times.levels(); ++level) {
    const BoundaryState state =
        boundary_state(problem, trajectory.levels.col(level), level, convected_at(problem, level));
    history.temperature.col(level) = state.temperature;
    history.fluid.col(level) = state.fluid;
    history.convected.col(level) = state.convected;
    history.flux.col(level) = state.flux;
  }
  add_imposed_fluxes(problem, trajectory.levels, history.flux);
  return history;
}

}  // namespace wallflux::fem
