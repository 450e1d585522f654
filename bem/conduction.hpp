#pragma once

#include <functional>
#include <set>

#include "bem/solver.hpp"
#include "core/constants.hpp"
#include "core/property.hpp"

namespace wallflux::bem {

/// The Kirchhoff transform u = the integral of k dT from a reference temperature. A reference
/// within the part's own range keeps u small, and the integration errors with it.
class Kirchhoff {
 public:
  Kirchhoff(Property conductivity, double reference)
      : conductivity_(std::move(conductivity)), offset_(conductivity_.integral(reference)) {}

  double potential(double temperature) const {
    return conductivity_.integral(temperature) - offset_;
  }
  double temperature(double potential) const {
    return conductivity_.inverse_integral(potential + offset_);
  }
  const Property& conductivity() const { return conductivity_; }

 private:
  Property conductivity_;
  double offset_;
};

/// What is known at one node: its temperature, or else
/// q = flux + h (T - fluid_temperature) + emissivity sigma (T^4 - surroundings^4).
/// Both hold on the outside of any coating, where T is the solid's less resistance q.
struct Law {
  double temperature = missing;
  double flux = 0;
  double h = 0;
  double fluid_temperature = 0;
  double emissivity = 0;
  double surroundings = 0;
  double resistance = 0;  ///< m2 K/W

  /// Whether the solid's own temperature is known.
  bool fixed() const { return !std::isnan(temperature) && resistance == 0; }
  /// q and dq/dT against the temperature on the outside.
  double outer_flow(double outside) const {
    return flux + h * (outside - fluid_temperature) +
           emissivity * stefan_boltzmann * (square(square(outside)) - square(square(surroundings)));
  }
  double outer_slope(double outside) const {
    return h + 4 * emissivity * stefan_boltzmann * outside * outside * outside;
  }
  /// The temperature on the outside, q and dq/dT against the solid's temperature.
  double outside(double at) const;
  double outflow(double at) const {
    return resistance > 0 && !std::isnan(temperature) ? (at - temperature) / resistance
                                                      : outer_flow(outside(at));
  }
  double slope(double at) const {
    if (resistance > 0 && !std::isnan(temperature)) {
      return 1 / resistance;
    }
    const double outer = outer_slope(outside(at));
    return outer / (1 + resistance * outer);
  }
  bool is_linear(const Kirchhoff& material) const {
    const bool follows_temperature = h != 0 || !std::isnan(temperature);
    return fixed() ||
           (emissivity == 0 && (!follows_temperature || material.conductivity().is_constant()));
  }

  /// The law's tangent at a temperature.
  Condition condition(const Kirchhoff& material, double at) const {
    return {fixed(), fixed() ? 0 : slope(at) / material.conductivity()(at)};
  }
  /// The datum with which `condition` meets the law at this potential.
  double datum(const Kirchhoff& material, Condition condition, double potential) const {
    return fixed() ? material.potential(temperature)
                   : outflow(material.temperature(potential)) - condition.robin * potential;
  }
};

/// A temperature typical of the problem: the mean of those that the laws name, weighted by how
/// firmly each holds the body.
double typical_temperature(const Boundary& boundary, const std::vector<Law>& laws,
                           const Property& conductivity);

/// The bodies whose conditions leave their temperature open.
std::set<int> floating_bodies(const Boundary& boundary, const std::vector<Condition>& conditions);

struct ForwardSolution {
  Fields fields;
  int solves = 0;
  int factorisations = 0;
  double compression_error = 0;
};

/// Solves for known laws at all nodes. Radiation, or convection with k(T), is iterated on one
/// factorisation, which is renewed (Newton's method) only when that converges slowly.
/// Throws InputError if the iteration fails, as it does when no temperature can meet the laws.
ForwardSolution solve_forward(const std::shared_ptr<const Boundary>& boundary,
                              const Kirchhoff& material, const std::vector<Law>& laws,
                              Timing& timing);

/// The same on any engine, with known `strengths`.
using EngineMaker = std::function<std::unique_ptr<Engine>(std::vector<Condition>)>;
ForwardSolution solve_forward(const EngineMaker& make_engine, const Kirchhoff& material,
                              const std::vector<Law>& laws, const Matrix& strengths,
                              Timing& timing);

}  // namespace wallflux::bem
