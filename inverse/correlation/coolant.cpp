#include "inverse/correlation/coolant.hpp"

#include <algorithm>
#include <cmath>

namespace wallflux::inverse {
namespace {

/// h (T - from) = h' (T - to), so h' / h is the ratio of the two differences.
double rebased(double temperature, double from, double to) {
  if (from == to) {
    return 1;
  }
  return temperature != to ? (temperature - from) / (temperature - to) : missing;
}

ReferredSide refer_side(const WallSide& side, const std::vector<double>& heat,
                        double fluid_temperature, const Coolant& coolant) {
  ReferredSide referred;
  for (const double released : heat) {
    referred.bulk_temperature.push_back(coolant.temperature_after(released));
    referred.reference_temperature.push_back(
        coolant.bulk_reference ? referred.bulk_temperature.back() : coolant.inlet_temperature);
  }
  const bool has_h = !side.coefficient.value.empty() && std::isfinite(fluid_temperature);
  referred.coefficient = has_h ? side.coefficient : side.flux;
  Uncertain& h = referred.coefficient;
  std::vector<double> factors(h.value.size());
  for (std::size_t i = 0; i < factors.size(); ++i) {
    const double temperature = side.temperature.value[i];
    const double reference = referred.reference_temperature[i * heat.size() / factors.size()];
    factors[i] =
        has_h ? rebased(temperature, fluid_temperature, reference) : 1 / (temperature - reference);
    h.value[i] *= factors[i];
    if (!h.deviation.empty()) {
      h.deviation[i] *= std::abs(factors[i]);
    }
  }
  std::vector<double> deviation =
      has_h ? side.ring_coefficient_deviation : side.ring_flux_deviation;
  const std::vector<double> ring_factors = ring_average(side, {factors, {}}).value;
  for (std::size_t i = 0; i < deviation.size(); ++i) {
    deviation[i] *= std::abs(ring_factors[i]);
  }
  referred.ring_coefficient = ring_average(side, h, deviation);
  return referred;
}

/// Area averages over the places that have an h on the reference temperature.
struct Means {
  double own_h = 0;
  double referred_h = 0;
};

Means means_of(const WallValues& wall, const ReferredWall& referred) {
  Means sums;
  double total = 0;
  for (std::size_t k = 0; k < wall.sides.size(); ++k) {
    const WallSide& side = wall.sides[k];
    const std::vector<double>& h = referred.sides[k].coefficient.value;
    for (std::size_t i = 0; i < h.size(); ++i) {
      if (std::isfinite(h[i])) {
        total += side.area[i];
        sums.referred_h += side.area[i] * h[i];
        sums.own_h +=
            side.coefficient.value.empty() ? missing : side.area[i] * side.coefficient.value[i];
      }
    }
  }
  return {sums.own_h / total, sums.referred_h / total};
}

void refer_mean(const WallValues& wall, ReferredWall& referred) {
  const Means means = means_of(wall, referred);
  // Scaling the study's own mean keeps its finer quadrature.
  const double factor = wall.sides.empty() ? rebased(wall.mean_temperature, wall.fluid_temperature,
                                                     referred.reference_temperature)
                                           : means.referred_h / means.own_h;
  if (std::isfinite(factor * wall.mean_h)) {
    referred.mean_h = factor * wall.mean_h;
    referred.mean_h_deviation = std::abs(factor) * wall.mean_h_deviation;
  } else {
    referred.mean_h = means.referred_h;
    referred.mean_h_deviation =
        std::abs(means.referred_h * wall.heat_rate_deviation / wall.heat_rate);
  }
}

bool overshoots(const WallValues& wall, double outlet_temperature) {
  const double sign = wall.heat_rate > 0 ? 1 : -1;
  const auto beyond_outlet = [&](double t) { return sign * (t - outlet_temperature) > 0; };
  return !wall.sides.empty() && std::isfinite(outlet_temperature) &&
         std::ranges::none_of(wall.sides, [&](const WallSide& side) {
           return std::ranges::any_of(side.temperature.value, beyond_outlet);
         });
}

}  // namespace

double Coolant::temperature_after(double heat) const {
  const Property& capacity = fluid.specific_heat;
  return std::isfinite(heat)
             ? capacity.inverse_integral(capacity.integral(inlet_temperature) + heat / mass_flow)
             : missing;
}

PipeFlow Coolant::flow(double temperature, bool heated) const {
  const double diameter = passage.hydraulic_diameter;
  return {mass_flow * diameter / (passage.flow_area * fluid.viscosity(temperature)),
          fluid.prandtl(temperature), passage.length / diameter, friction_factor, heated};
}

double Coolant::nusselt_factor(double temperature) const {
  return passage.hydraulic_diameter / fluid.conductivity(temperature);
}

ReferredWall refer_to_coolant(const WallValues& wall, const Coolant& coolant) {
  ReferredWall referred;
  const auto heat = heat_released(wall.sides);
  for (std::size_t k = 0; k < wall.sides.size(); ++k) {
    referred.sides.push_back(refer_side(wall.sides[k], heat[k], wall.fluid_temperature, coolant));
  }
  if (coolant.passage.length > 0) {
    referred.outlet_temperature = coolant.temperature_after(wall.heat_rate);
  }
  referred.reference_temperature =
      coolant.bulk_reference ? (coolant.inlet_temperature + referred.outlet_temperature) / 2
                             : coolant.inlet_temperature;
  refer_mean(wall, referred);
  referred.flow = coolant.flow(referred.reference_temperature, !(wall.heat_rate < 0));
  referred.overshoots = overshoots(wall, referred.outlet_temperature);
  return referred;
}

}  // namespace wallflux::inverse
