#pragma once

#include <limits>
#include <numbers>

namespace wallflux {

inline constexpr double pi = std::numbers::pi;
inline constexpr double degree = pi / 180;                  // rad
inline constexpr double zero_celsius = 273.15;              // K
inline constexpr double stefan_boltzmann = 5.670374419e-8;  // W/(m2 K4)
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Stands for a value that was not read or cannot be given.
inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();

/// Half-width of a 95% band, in standard deviations of a normal distribution.
inline constexpr double band_factor = 1.959963984540054;

constexpr double square(double x) { return x * x; }

}  // namespace wallflux
