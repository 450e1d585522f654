#include "fem/stage.hpp"

namespace wallflux::fem {
namespace {

bool has_constant_derivative(const Problem& problem) {
  bool constant = problem.solid.is_constant();
  for (int s = 0; s < std::ssize(problem.conditions); ++s) {
    const Condition& condition = problem.conditions[s];
    constant = constant && condition.emissivity == 0 && condition.h.is_constant() &&
               !condition.h_of_temperature;
    if (condition.h(0) != 0) {
      constant = constant && !condition.coolant &&
                 (problem.h_pattern.size() == 0 ||
                  problem.elements->on(s, problem.h_pattern).minCoeff() ==
                      problem.elements->on(s, problem.h_pattern).maxCoeff());
    }
  }
  return constant;
}

std::span<const int> nodes_of(const Elements& elements, std::size_t surface) {
  return std::span(elements.slot_nodes)
      .subspan(elements.surfaces[surface].first, elements.surfaces[surface].count);
}

}  // namespace

StageSlopes::StageSlopes(const Problem& problem, Vector at, const BoundaryState& state)
    : temperature(std::move(at)),
      conductivity(values_at(problem.solid.bodies[0].conductivity, temperature)),
      solid(temperature.size(), problem.solid.bodies.size()),
      boundary(state.slope.cwiseQuotient(problem.elements->on_boundary(conductivity))) {
  for (Index body = 0; body < solid.cols(); ++body) {
    solid.col(body) =
        values_at(problem.solid.bodies[body].capacity, temperature).cwiseQuotient(conductivity);
  }
}

Matrix StageSlopes::stored(const Elements& elements, const Matrix& changes) const {
  Matrix sum = elements.bodies[0].mass.times_each(solid.col(0).asDiagonal() * changes);
  for (Index body = 1; body < solid.cols(); ++body) {
    sum += elements.bodies[body].mass.times_each(solid.col(body).asDiagonal() * changes);
  }
  return sum;
}

StageMatrix::StageMatrix(const Problem& problem)
    : elements_(*problem.elements),
      reference_(problem.solid.bodies[0].conductivity),
      conduction_(elements_, problem.solid),
      imposed_(imposed_nodes(problem)),
      exact_(has_constant_derivative(problem)),
      factor_(*elements_.ordering) {}

void StageMatrix::factorise(const StageSlopes& slopes, double span) {
  Sparse matrix = conduction_.matrix(reference_, slopes.temperature);
  for (Index body = 0; body < slopes.solid.cols(); ++body) {
    const Vector root = (slopes.solid.col(body) / span).cwiseSqrt();
    Sparse mass = elements_.bodies[body].mass;
    for (Index row = 0; row < mass.rows(); ++row) {
      for (int k = mass.starts[row]; k < mass.starts[row + 1]; ++k) {
        mass.values[k] *= root[row] * root[mass.indices[k]];
      }
    }
    matrix.add(mass, 1);
  }
  elements_.add_boundary(slopes.boundary, matrix);
  isolate(matrix, imposed_);
  factor_.factorise(matrix);
}

void StageMatrix::solve(Eigen::Ref<Matrix> columns) {
  for (const int node : imposed_) {
    columns.row(node).setZero();
  }
  factor_.solve(columns);
}

void isolate(Sparse& matrix, const std::vector<int>& unknowns) {
  for (const int row : unknowns) {
    for (int k = matrix.starts[row]; k < matrix.starts[row + 1]; ++k) {
      const int column = matrix.indices[k];
      matrix.values[k] = matrix.at(column, row) = column == row ? 1 : 0;
    }
  }
}

std::vector<int> imposed_nodes(const Problem& problem) {
  std::vector<int> imposed;
  for (std::size_t s = 0; s < problem.conditions.size(); ++s) {
    if (problem.conditions[s].temperature) {
      const auto nodes = nodes_of(*problem.elements, s);
      imposed.insert(imposed.end(), nodes.begin(), nodes.end());
    }
  }
  return imposed;
}

void impose_temperatures(const Problem& problem, double level, Vector& temperature) {
  for (std::size_t s = 0; s < problem.conditions.size(); ++s) {
    if (const auto& history = problem.conditions[s].temperature) {
      const double value = (*history)(problem.times.time(level));
      for (const int node : nodes_of(*problem.elements, s)) {
        temperature[node] = value;
      }
    }
  }
}

}  // namespace wallflux::fem
