#include "fem/sensitivity.hpp"

#include <algorithm>
#include <functional>
#include <set>

namespace wallflux::fem {
namespace {

/// The change of flux (slots, shapes) at a level, given a forecast of that of wall temperature.
using Source = std::function<Matrix(double level, const std::function<Matrix()>& forecast)>;

Sensitivity march(const Problem& problem, const Matrix& temperatures, const Thermometers& sensors,
                  const Matrix& patterns, const std::vector<int>& levels, const Source& source) {
  const Elements& elements = *problem.elements;
  StageMatrix matrix(problem);
  const Index shapes = patterns.cols();
  Matrix sensed = Matrix::Zero(sensors.count(), shapes);
  Sensitivity result{levels, {sensed}, Matrix::Zero(std::ssize(levels), shapes)};
  const Vector resistances = coatings(problem);
  const Vector sizes = patterns.cwiseAbs2().transpose() * elements.shares;
  Matrix stored = Matrix::Zero(elements.nodes(), shapes);  // M dH
  Matrix wall = Matrix::Zero(elements.slots(), shapes);    // dT
  Matrix wall_slope = wall;                                // per level
  const bool frozen = matrix.is_exact() || temperatures.cols() == 1;
  for (std::size_t i = 1; i < levels.size(); ++i) {
    const int length = levels[i] - levels[i - 1];
    const double span = stage_fraction * length * problem.times.step;
    const Vector temperature = at_level(temperatures, levels[i]);
    const BoundaryState state = boundary_state(problem, temperature, frozen ? 0 : levels[i], {});
    const StageSlopes slopes(problem, temperature, state);
    // A flux cools the outside of a coating, which then gives off less by itself.
    const Vector passed = 1 - resistances.cwiseProduct(state.slope).array();
    Matrix flux;
    if (!frozen || i == 1 || length != levels[i - 1] - levels[i - 2]) {
      matrix.factorise(slopes, span);
    }
    const auto solve_stage = [&](double part) {
      const auto forecast = [&]() -> Matrix { return wall + part * length * wall_slope; };
      flux = passed.asDiagonal() * source(levels[i - 1] + part * length, forecast);
      Matrix change = stored / span - elements.loads.times_each(flux);
      matrix.solve(change);
      return change;
    };
    const Matrix first = solve_stage(stage_fraction);
    stored += stage_carry * (slopes.stored(elements, first) - stored);
    Matrix second = solve_stage(1);
    stored = slopes.stored(elements, second);
    second.array().colwise() /= slopes.conductivity.array();
    Matrix reached = elements.on_boundary(second);
    const Matrix drop = resistances.asDiagonal() * (flux + state.slope.asDiagonal() * reached);
    Matrix now = sensors.solid.times_each(second);
    if (sensors.sees_coating()) {
      now -= sensors.coated.times_each(drop);
    }
    reached -= drop;
    const LagStep follow(sensors.time_constants, length * problem.times.step);
    result.values.push_back(follow(result.values.back(), sensed, now));
    sensed = std::move(now);
    result.surface.row(static_cast<Index>(i)) =
        (patterns.cwiseProduct(reached).transpose() * elements.shares).cwiseQuotient(sizes);
    wall_slope = (reached - wall) / length;
    wall = std::move(reached);
  }
  return result;
}

/// Strides that lengthen with time, split wherever `signal` (any, levels) is far from straight.
std::vector<int> choose_levels(const Matrix& signal, int strides) {
  const int steps = static_cast<int>(signal.cols()) - 1;
  std::set<int> levels;
  for (int i = 0; i <= strides; ++i) {
    const double part = strides < steps ? std::pow(1.0 * i / strides, 1.6) : 1.0 * i / strides;
    levels.insert(static_cast<int>(std::lround(steps * part)));
  }
  const double tolerance = 0.03 * signal.colwise().norm().maxCoeff();
  for (auto from = levels.begin(); *from < steps;) {
    const int to = *std::next(from);
    double worst = 0;
    for (int level = *from + 1; level < to; ++level) {
      const double part = 1.0 * (level - *from) / (to - *from);
      const Vector chord = (1 - part) * signal.col(*from) + part * signal.col(to);
      worst = std::max(worst, (signal.col(level) - chord).norm());
    }
    if (worst > tolerance) {
      levels.insert((*from + to) / 2);
    } else {
      ++from;
    }
  }
  return {levels.begin(), levels.end()};
}

}  // namespace

std::pair<std::size_t, double> Sensitivity::stride(int level) const {
  const std::size_t i = std::upper_bound(levels.begin(), levels.end() - 1, level) - levels.begin();
  return {i - 1, 1.0 * (level - levels[i - 1]) / (levels[i] - levels[i - 1])};
}

Matrix Sensitivity::at(int level) const {
  const auto [i, part] = stride(level);
  return (1 - part) * values[i] + part * values[i + 1];
}

Sensitivity flux_sensitivity(const Problem& problem, const Vector& temperature,
                             const Thermometers& sensors, const Matrix& shapes, int steps) {
  // Strides double after every few; where they cost little, after many.
  const int run =
      problem.elements->ordering->size() * static_cast<double>(shapes.cols()) < 1e7 ? 16 : 3;
  std::vector<int> levels = {0};
  for (int length = 1; levels.back() < steps;) {
    levels.push_back(std::min(steps, levels.back() + length));
    length *= levels.back() >= 2 * run * length ? 2 : 1;
  }
  return march(problem, temperature, sensors, shapes, levels,
               [&](double, const auto&) { return shapes; });
}

Sensitivity log_h_sensitivity(const Problem& problem, const Trajectory& trajectory,
                              const Thermometers& sensors, const Matrix& shapes, int strides) {
  const Elements& elements = *problem.elements;
  const auto state_at = [&](double level) {
    return boundary_state(problem, at_level(trajectory.levels, level), level, {});
  };
  Matrix mean_fluxes(elements.surfaces.size(), problem.times.levels());
  for (int level = 0; level < mean_fluxes.cols(); ++level) {
    const Vector convected = state_at(level).convected;
    for (int s = 0; s < mean_fluxes.rows(); ++s) {
      mean_fluxes(s, level) = elements.mean(s, convected);
    }
  }
  const Source source = [&](double level, const std::function<Matrix()>& forecast) {
    const BoundaryState state = state_at(level);
    Matrix change = state.convected.asDiagonal() * shapes;
    for (int s = 0; s < std::ssize(problem.conditions); ++s) {
      if (const Condition& condition = problem.conditions[s]; condition.coolant) {
        const Vector h = elements.on(s, state.h);
        const Matrix heat = elements.on(s, change) + h.asDiagonal() * elements.on(s, forecast());
        elements.on(s, change) -=
            h.asDiagonal() * condition.coolant->march(heat, h, 0, condition.capacity_rate);
      }
    }
    return change;
  };
  return march(problem, trajectory.levels, sensors, shapes,
               choose_levels(mean_fluxes, std::min(strides, problem.times.steps)), source);
}

}  // namespace wallflux::fem
