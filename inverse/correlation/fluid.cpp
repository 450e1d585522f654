#include "inverse/correlation/fluid.hpp"

#include <array>
#include <cmath>

#include "core/constants.hpp"

namespace wallflux::inverse {
namespace {

constexpr double molar_mass = 28.9586;             // g/mol
constexpr double reducing_temperature = 132.6312;  // K

/// Kinetic theory, with a fitted collision integral.
double viscosity(double temperature) {
  constexpr double well_depth = 103.3;         // K
  constexpr double collision_diameter = 0.36;  // nm
  const double t = std::log(temperature / well_depth);
  const double integral =
      std::exp(0.431 + t * (-0.4623 + t * (0.08406 + t * (0.005341 - 0.00331 * t))));
  return 2.66958e-8 * std::sqrt(molar_mass * temperature) / (square(collision_diameter) * integral);
}

double conductivity(double temperature) {
  const double tau = reducing_temperature / temperature;
  return 1308 * viscosity(temperature) + 1.405e-3 * std::pow(tau, -1.1) -
         1.036e-3 * std::pow(tau, -0.3);
}

/// c_p / R = 1 - tau^2 d2a/dtau2, where a is the ideal gas's reduced Helmholtz energy.
double specific_heat(double temperature) {
  constexpr double gas_constant = 8314.51 / molar_mass;  // J/(kg K)
  constexpr std::array<std::array<double, 2>, 4> powers{
      {{6.057194e-8, -3}, {-2.10274769e-5, -2}, {-1.58860716e-4, -1}, {-1.9536342e-4, 1.5}}};
  const double tau = reducing_temperature / temperature;
  const auto mode = [tau](double theta, double weight) {
    const double population = weight * std::exp(-theta * tau);
    return square(theta * tau) * population / square(1 + population);
  };
  // Translation and rotation; N2 and O2 vibrating; O2's first excited state.
  double ratio = 3.490888032 - 0.791309509 * mode(25.36365, -1) - 0.212236768 * mode(16.90741, -1) +
                 0.197938904 * mode(87.31279, 2.0 / 3);
  for (const auto& [factor, power] : powers) {
    ratio -= factor * power * (power - 1) * std::pow(tau, power);
  }
  return gas_constant * ratio;
}

Property tabulated(double (*property)(double)) {
  std::vector<Property::Row> rows;
  for (int temperature = 200; temperature <= 2000; temperature += 5) {
    rows.emplace_back(temperature, property(temperature));
  }
  return Property(std::move(rows));
}

}  // namespace

const Fluid& air() {
  static const Fluid fluid{tabulated(specific_heat), tabulated(viscosity), tabulated(conductivity)};
  return fluid;
}

}  // namespace wallflux::inverse
