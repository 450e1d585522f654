#include "bem/conduction.hpp"

#include <algorithm>

#include "core/error.hpp"

namespace wallflux::bem {

double Law::outside(double at) const {
  if (resistance == 0 || !std::isnan(temperature)) {
    return resistance == 0 ? at : temperature;
  }
  // Newton's method; without radiation its first step is exact.
  double outer = at;
  for (int step = 0; step < (emissivity == 0 ? 1 : 8); ++step) {
    outer -= (outer - at + resistance * outer_flow(outer)) / (1 + resistance * outer_slope(outer));
  }
  return outer;
}

double typical_temperature(const Boundary& boundary, const std::vector<Law>& laws,
                           const Property& conductivity) {
  // The uniform temperature at which the body's heat flows balance, by bisection.
  const auto net_outflow = [&](double at) {
    double sum = 0;
    for (int i = 0; i < boundary.size(); ++i) {
      const double held = 10 * conductivity(at) / boundary.extent() * (at - laws[i].temperature);
      sum += boundary.nodes()[i].area * (laws[i].fixed() ? held : laws[i].outflow(at));
    }
    return sum;
  };
  double low = 1;
  double high = 1e4;
  while (high - low > 0.01) {
    const double middle = (low + high) / 2;
    (net_outflow(middle) < 0 ? low : high) = middle;
  }
  return low;
}

std::set<int> floating_bodies(const Boundary& boundary, const std::vector<Condition>& conditions) {
  std::set<int> bodies;
  for (const mesh::Element& element : boundary.mesh().elements) {
    bodies.insert(element.body);
  }
  for (int i = 0; i < boundary.size(); ++i) {
    if (conditions[i].fixed || conditions[i].robin > 0) {
      bodies.erase(boundary.body_of(i));
    }
  }
  return bodies;
}

ForwardSolution solve_forward(const std::shared_ptr<const Boundary>& boundary,
                              const Kirchhoff& material, const std::vector<Law>& laws,
                              Timing& timing) {
  const auto make_solver = [&](std::vector<Condition> conditions) {
    return std::make_unique<Solver>(boundary, std::move(conditions), std::vector<Source>(), timing);
  };
  return solve_forward(make_solver, material, laws, {}, timing);
}

ForwardSolution solve_forward(const EngineMaker& make_engine, const Kirchhoff& material,
                              const std::vector<Law>& laws, const Matrix& strengths,
                              Timing& timing) {
  const bool linear =
      std::ranges::all_of(laws, [&](const Law& law) { return law.is_linear(material); });
  const int size = static_cast<int>(laws.size());
  ForwardSolution solution;
  Vector potential = Vector::Zero(size);
  std::unique_ptr<Engine> solver;
  double last_change = infinity;
  while (solution.solves < 200 && solution.factorisations < 20 && potential.allFinite()) {
    if (!solver) {
      std::vector<Condition> conditions(size);
      for (int i = 0; i < size; ++i) {
        conditions[i] =
            laws[i].condition(material, std::max(1.0, material.temperature(potential[i])));
      }
      solver = make_engine(std::move(conditions));
      solution.compression_error = solver->compression_error();
      ++solution.factorisations;
      last_change = infinity;
    }
    const Timed timed(timing, "solution");
    Vector data(size);
    for (int i = 0; i < size; ++i) {
      data[i] = laws[i].datum(material, solver->conditions()[i], potential[i]);
    }
    solution.fields = solver->solve(data, strengths);
    ++solution.solves;
    const double change = (solution.fields.potential - potential).lpNorm<Eigen::Infinity>();
    const double tolerance =
        1e-7 * (potential.lpNorm<Eigen::Infinity>() + material.conductivity()(0));
    if (linear || change <= tolerance) {
      return solution;
    }
    if (change > 0.5 * last_change) {
      solver.reset();
    }
    if (change < last_change) {  // A step that grew is dropped, and taken again by Newton's method.
      potential = solution.fields.potential;
    }
    last_change = change;
  }
  throw InputError(
      "surface: no steady temperature meets these conditions; a flux counts positive out of the "
      "solid, so check its sign and size");
}

}  // namespace wallflux::bem
