#pragma once

#include "core/property.hpp"

namespace wallflux::inverse {

/// A coolant's properties against its temperature in K.
struct Fluid {
  Property specific_heat;  ///< J/(kg K)
  Property viscosity;      ///< Pa s
  Property conductivity;   ///< W/(m K)

  double prandtl(double temperature) const {
    return specific_heat(temperature) * viscosity(temperature) / conductivity(temperature);
  }
  bool covers(double temperature) const {
    return specific_heat.covers(temperature) && viscosity.covers(temperature) &&
           conductivity.covers(temperature);
  }
};

/// Dry air as a dilute gas, from 200 K to 2000 K: the specific heat of Lemmon et al. (2000), and
/// the viscosity and conductivity of Lemmon and Jacobsen (2004).
const Fluid& air();

}  // namespace wallflux::inverse
