#pragma once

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
struct Law {
  double temperature = missing;
  double flux = 0;
  double h = 0;
  double fluid_temperature = 0;
  double emissivity = 0;
  double surroundings = 0;

  bool fixed() const { return !std::isnan(temperature); }
  double outflow(double at) const {
    return flux + h * (at - fluid_temperature) +
           emissivity * stefan_boltzmann * (std::pow(at, 4) - std::pow(surroundings, 4));
  }
  double slope(double at) const { return h + 4 * emissivity * stefan_boltzmann * at * at * at; }
  bool is_linear(const Kirchhoff& material) const {
    return fixed() || (emissivity == 0 && (h == 0 || material.conductivity().is_constant()));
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

}  // namespace wallflux::bem
