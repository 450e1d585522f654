#include "fem/solver.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace wallflux::fem {
namespace {

constexpr int most_iterations = 60;
/// Where the flux rises as the surface cools, a stage creeps towards its solution.
constexpr int most_boiling_iterations = 1000;
/// An iteration that shrinks by less than this asks for a new factorisation.
constexpr double slow_rate = 0.3;

/// Each body's mass matrix times x: (nodes, bodies).
Matrix masses_times(const Elements& elements, const Vector& x) {
  Matrix products(x.size(), elements.bodies.size());
  for (Index body = 0; body < products.cols(); ++body) {
    products.col(body) = elements.bodies[body].mass.times(x);
  }
  return products;
}

/// Turns a gradient by the bodies' enthalpies into one by U.
Vector by_potential(const StageSlopes& slopes, const Matrix& by_enthalpy) {
  return slopes.solid.cwiseProduct(by_enthalpy).rowwise().sum();
}

}  // namespace

Solver::Solver(const Problem& problem, double tolerance)
    : problem_(problem),
      elements_(*problem.elements),
      tolerance_(tolerance),
      span_(stage_fraction * problem.times.step),
      matrix_(problem) {
  factorise({problem, problem.initial, boundary_state(problem, problem.initial, 0, {})});
}

void Solver::factorise(const StageSlopes& slopes) {
  matrix_.factorise(slopes, span_);
  ++factorisations_;
}

void Solver::solve_stage(Vector& temperature, const Vector& before, const Matrix& known_enthalpy,
                         double level, const Vector& convected) {
  const Conduction& conduction = matrix_.conduction();
  const Vector sources = conduction.sources(problem_.times.time(level));
  impose_temperatures(problem_, level, temperature);
  double last_move = infinity;
  bool slow = false;
  const bool boils = std::ranges::any_of(problem_.conditions, [](const Condition& condition) {
    return condition.h_of_temperature.has_value();
  });
  const int limit = boils ? most_boiling_iterations : most_iterations;
  for (int iteration = 0; iteration < limit; ++iteration) {
    const BoundaryState state = boundary_state(problem_, temperature, level, convected);
    if (slow) {
      factorise({problem_, temperature, state});
    }
    Vector change =
        conduction.stored((conduction.enthalpies(temperature) - known_enthalpy) / span_) +
        conduction.outflow(temperature) + elements_.loads.times(state.flux) - sources;
    matrix_.solve(change);
    // Shorter moves break the cycles that Newton's method can fall into at a peak of c.
    change.array() *= (iteration < 10 ? 1 : 0.5) /
                      values_at(problem_.solid.bodies[0].conductivity, temperature).array();
    temperature -= change;
    if (is_linear()) {
      return;
    }
    const double move = change.lpNorm<Eigen::Infinity>();
    if (!(move < 1e7) || !temperature.allFinite()) {
      break;
    }
    if (move <= tolerance_ * (temperature - before).lpNorm<Eigen::Infinity>() + 1e-8) {
      return;
    }
    slow = move > slow_rate * last_move;
    last_move = move;
  }
  throw Diverged(
      fmt::format("the temperatures do not converge in the step to t = {:.6g} s; shorten time.step",
                  problem_.times.time(std::ceil(level))));
}

void Solver::advance(State& state, int step, const Vector& convected) {
  const Vector before = state.temperature;
  const Matrix enthalpy = matrix_.conduction().enthalpies(before);
  // Guesses go on along the last slope, but not from the jump with which a test may start.
  const double onwards = step > 1 && state.stage.size() > 0 ? 1 : 0;
  state.stage = onwards > 0 ? Vector(before + (before - state.stage) / stage_carry) : before;
  solve_stage(state.stage, before, enthalpy, step + stage_fraction, convected);
  state.temperature = state.stage + onwards * stage_carry * (state.stage - before);
  const Matrix gained = matrix_.conduction().enthalpies(state.stage) - enthalpy;
  solve_stage(state.temperature, before, enthalpy + stage_carry * gained, step + 1, convected);
}

Trajectory Solver::run(bool keep_stages) {
  const int steps = problem_.times.steps;
  Trajectory trajectory{Matrix(elements_.nodes(), steps + 1),
                        Matrix(elements_.nodes(), keep_stages ? steps : 0)};
  State state{problem_.initial};
  trajectory.levels.col(0) = state.temperature;
  for (int step = 0; step < steps; ++step) {
    advance(state, step, convected_in_step(problem_, step));
    trajectory.levels.col(step + 1) = state.temperature;
    if (keep_stages) {
      trajectory.stages.col(step) = state.stage;
    }
  }
  return trajectory;
}

Vector Solver::solve_transposed(const StageSlopes& slopes, const Vector& right) {
  Vector x = right;
  matrix_.solve(x);
  double last_move = infinity;
  for (int iteration = 0; !is_linear(); ++iteration) {
    Vector change = right - by_potential(slopes, masses_times(elements_, x)) / span_;
    for (const Term& term : matrix_.conduction().terms()) {
      change -= values_at(term.conductivity, slopes.temperature)
                    .cwiseQuotient(slopes.conductivity)
                    .cwiseProduct(term.matrix->times(x));
    }
    const Vector lost = slopes.boundary.cwiseProduct(elements_.loads.transposed_times(x));
    for (Index slot = 0; slot < lost.size(); ++slot) {
      change[elements_.slot_nodes[slot]] -= lost[slot];
    }
    matrix_.solve(change);
    x += change;
    const double move = change.norm();
    if (move <= tolerance_ * x.norm()) {
      break;
    }
    if (iteration == most_iterations || !std::isfinite(move)) {
      throw Diverged("the adjoint temperatures do not converge; shorten time.step");
    }
    if (move > slow_rate * last_move) {
      factorise(slopes);
    }
    last_move = move;
  }
  return x;
}

Matrix Solver::gradient(const Trajectory& trajectory, const Sparse& sampler,
                        const Matrix& forcing) {
  const auto slopes_at = [&](const Vector& temperature, double level) {
    return StageSlopes(problem_, temperature, boundary_state(problem_, temperature, level, {}));
  };
  Matrix result(elements_.slots(), problem_.times.steps);
  // Through the later steps.
  Matrix by_enthalpy = Matrix::Zero(elements_.nodes(), std::ssize(elements_.bodies));
  for (int step = problem_.times.steps - 1; step >= 0; --step) {
    const StageSlopes end = slopes_at(trajectory.levels.col(step + 1), step + 1);
    const Vector direct = sampler.transposed_times(forcing.col(step + 1));
    const Vector second = solve_transposed(
        end, direct.cwiseQuotient(end.conductivity) + by_potential(end, by_enthalpy));
    const Matrix carried = masses_times(elements_, second) / span_;
    const StageSlopes middle =
        is_linear() ? end : slopes_at(trajectory.stages.col(step), step + stage_fraction);
    const Vector first = solve_transposed(middle, stage_carry * by_potential(middle, carried));
    by_enthalpy = masses_times(elements_, first) / span_ + (1 - stage_carry) * carried;
    result.col(step) = -elements_.loads.transposed_times(first + second);
  }
  return result;
}

}  // namespace wallflux::fem
