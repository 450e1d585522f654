#include "fem/steady_start.hpp"

#include "fem/stage.hpp"

namespace wallflux::fem {
namespace {

/// Adds S^T diag(ties) S.
void add_ties(const Sparse& sampler, const Vector& ties, Sparse& matrix) {
  for (Index row = 0; row < sampler.rows(); ++row) {
    for (int i = sampler.starts[row]; i < sampler.starts[row + 1]; ++i) {
      for (int j = sampler.starts[row]; j < sampler.starts[row + 1]; ++j) {
        matrix.at(sampler.indices[i], sampler.indices[j]) +=
            ties[row] * sampler.values[i] * sampler.values[j];
      }
    }
  }
}

}  // namespace

Vector steady_start(const Problem& problem, const Sparse& sampler, const Vector& readings,
                    const Vector& weights) {
  const Elements& elements = *problem.elements;
  const Property& conductivity = problem.solid.bodies[0].conductivity;
  const Conduction conduction(elements, problem.solid);
  const auto count = static_cast<double>((weights.array() > 0).count());
  if (count == 0) {
    throw std::domain_error("there is no reading at the start of the test");
  }
  Problem idle = problem;
  for (Condition& condition : idle.conditions) {
    condition.heater_flux = 0;
    condition.h = condition.coolant ? 0 : condition.h;
  }
  Vector temperature = Vector::Constant(elements.nodes(), readings.dot(weights) / weights.sum());
  // Ten times a typical node's own conductance: more would ring between noisy neighbours.
  Sparse stiffness = elements.pattern;
  for (const Term& term : conduction.terms()) {
    if (term.joint == nullptr) {
      conduction.add(term, conductivity, temperature, stiffness);
    }
  }
  double typical = 0;
  for (int node = 0; node < elements.nodes(); ++node) {
    typical += stiffness.at(node, node) / static_cast<double>(elements.nodes());
  }
  const Vector ties = 10 * typical * count / weights.sum() * weights;
  const Vector targets = integrals_at(conductivity, readings);
  const std::vector<int> imposed = imposed_nodes(idle);
  impose_temperatures(idle, 0, temperature);
  SparseCholesky factor(*elements.ordering);
  for (int iteration = 0; iteration < 50; ++iteration) {
    const BoundaryState state = boundary_state(idle, temperature, 0, {});
    const StageSlopes slopes(idle, temperature, state);
    Sparse matrix = conduction.matrix(conductivity, temperature);
    add_ties(sampler, ties, matrix);
    elements.add_boundary(slopes.boundary, matrix);
    isolate(matrix, imposed);
    factor.factorise(matrix);
    const Vector misses = sampler.times(integrals_at(conductivity, temperature)) - targets;
    Vector change = conduction.outflow(temperature) + elements.loads.times(state.flux) +
                    sampler.transposed_times(ties.cwiseProduct(misses));
    for (const int node : imposed) {
      change[node] = 0;
    }
    factor.solve(change);
    change.array() /= slopes.conductivity.array();
    temperature -= change;
    if (change.lpNorm<Eigen::Infinity>() < 1e-5) {
      return temperature;
    }
  }
  throw std::domain_error("the steady temperatures do not converge");
}

}  // namespace wallflux::fem
