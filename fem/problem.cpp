#include "fem/problem.hpp"

#include <algorithm>

namespace wallflux::fem {

namespace {

/// Radiation and h(T) act at the outside of a coating, whose temperature is iterated to this, in K.
constexpr double coating_tolerance = 1e-7;
constexpr int most_coating_passes = 40;

using Array = Eigen::ArrayXd;

/// A surface's condition at one instant, linear in its temperature T about `about`:
///   q = h (T - fluid) + taken + other + other_slope (T - about).
struct LinearLaw {
  LinearLaw(const Problem& problem, int surface, double time, const Array& about) {
    const Condition& condition = problem.conditions[surface];
    const auto patterned = [&](double value, const Vector& pattern) -> Array {
      return pattern.size() > 0 ? Array(value * problem.elements->on(surface, pattern))
                                : Array(Array::Constant(about.size(), value));
    };
    h = patterned(condition.fluid_temperature ? condition.h(time) : 0, problem.h_pattern);
    other = condition.flux(time) - patterned(condition.heater_flux(time), problem.heater_pattern);
    other_slope = h_slope = Array::Zero(about.size());
    if (const auto& curve = condition.h_of_temperature) {
      h_slope = h * about.unaryExpr([&](double t) { return curve->slope(t); });
      h *= about.unaryExpr([&](double t) { return (*curve)(t); });
    }
    if (condition.emissivity > 0) {
      const double factor = condition.emissivity * stefan_boltzmann;
      const double around = square(square(condition.surroundings_temperature(time)));
      other += factor * (about.square().square() - around);
      other_slope = 4 * factor * about.cube().abs();
    }
  }

  Array h;
  Array h_slope;  ///< dh/dT
  Array other;
  Array other_slope;
};

/// Whether the flux is just the one that is given, as on most surfaces of most tests.
bool has_given_flux(const Condition& condition) {
  const auto is_nil = [](const Property& value) { return value.is_constant() && value(0) == 0; };
  return is_nil(condition.h) && is_nil(condition.heater_flux) && condition.emissivity == 0 &&
         condition.coating == 0 && !condition.coolant;
}

/// Fills one surface's part of `state`, which holds the solid's temperature and the given flux to
/// the fluid.
void apply_condition(const Problem& problem, int s, double time, BoundaryState& state) {
  const Elements& elements = *problem.elements;
  const Condition& condition = problem.conditions[s];
  const double resistance = condition.coating;
  const bool iterates = resistance > 0 && (condition.emissivity > 0 || condition.h_of_temperature);
  const Array solid = elements.on(s, state.temperature);
  const Array given = elements.on(s, state.convected);
  Array outside = solid;
  for (int pass = 1;; ++pass) {
    const Array about = outside;
    const LinearLaw law(problem, s, time, about);
    // T = solid - resistance q gives T = (source + resistance h fluid) / divisor.
    const Array source = solid - resistance * (given + law.other - law.other_slope * about);
    const Array divisor = 1 + resistance * (law.h + law.other_slope);
    const auto& inlet = condition.fluid_temperature;
    Array fluid = Array::Constant(solid.size(), inlet ? (*inlet)(time) : 0);
    if (condition.coolant) {
      fluid =
          condition.coolant->march((given + law.h * source / divisor).matrix(),
                                   (law.h * (1 + resistance * law.other_slope) / divisor).matrix(),
                                   fluid[0], condition.capacity_rate);
    }
    outside = (source + resistance * law.h * fluid) / divisor;
    const Array boiling = law.h_slope * (outside - fluid);
    if (iterates && pass < most_coating_passes &&
        (outside - about).abs().maxCoeff() > coating_tolerance) {
      outside = about + (outside - about) * divisor / (divisor + resistance * boiling.max(0));
      continue;
    }
    const Array taken = given + law.h * (outside - fluid);
    const Array slope = (law.h + boiling + law.other_slope).max(0);
    elements.on(s, state.h) = law.h;
    elements.on(s, state.convected) = taken;
    elements.on(s, state.flux) = taken + law.other + law.other_slope * (outside - about);
    elements.on(s, state.slope) = slope / (1 + resistance * slope);
    elements.on(s, state.temperature) = outside;
    if (condition.fluid_temperature) {
      elements.on(s, state.fluid) = fluid;
    }
    return;
  }
}

}  // namespace

BoundaryState boundary_state(const Problem& problem, const Vector& temperature, double level,
                             const Vector& convected) {
  const Vector nil = Vector::Zero(problem.elements->slots());
  BoundaryState state{nil,
                      nil.array() + missing,
                      convected.size() > 0 ? convected : nil,
                      nil,
                      nil,
                      problem.elements->on_boundary(temperature)};
  const double time = problem.times.time(level);
  for (int s = 0; s < std::ssize(problem.conditions); ++s) {
    const Condition& condition = problem.conditions[s];
    const Elements& elements = *problem.elements;
    if (condition.temperature) {
      continue;
    }
    if (has_given_flux(condition)) {
      elements.on(s, state.flux) = elements.on(s, state.convected).array() + condition.flux(time);
      if (condition.fluid_temperature) {
        elements.on(s, state.fluid).setConstant((*condition.fluid_temperature)(time));
      }
    } else {
      apply_condition(problem, s, time, state);
    }
  }
  return state;
}

Vector coatings(const Problem& problem) {
  Vector resistances(problem.elements->slots());
  for (int s = 0; s < std::ssize(problem.conditions); ++s) {
    problem.elements->on(s, resistances).setConstant(problem.conditions[s].coating);
  }
  return resistances;
}

Vector convected_in_step(const Problem& problem, int step) {
  return problem.convected.size() > 0 ? Vector(problem.convected.col(step)) : Vector();
}

Vector convected_at(const Problem& problem, double level) {
  return problem.convected.size() > 0 ? at_level(problem.convected, level - 0.5) : Vector();
}

Vector at_level(const Matrix& history, double level) {
  level = std::clamp(level, 0.0, static_cast<double>(history.cols() - 1));
  const auto before = static_cast<Index>(level);
  const double part = level - static_cast<double>(before);
  if (part == 0) {
    return history.col(before);
  }
  return (1 - part) * history.col(before) + part * history.col(before + 1);
}

}  // namespace wallflux::fem
