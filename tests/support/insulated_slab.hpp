#pragma once

#include <cmath>

#include "core/constants.hpp"

namespace wallflux::test {

/// Closed forms for a slab with an insulated back (Carslaw and Jaeger 1959). `depth` is measured
/// from the active face, and the defaults are those of a steel plate.
struct InsulatedSlab {
  double thickness = 0.01;
  double conductivity = 15;
  double capacity = 3.75e6;

  double fourier(double time) const { return conductivity / capacity * time / square(thickness); }

  /// The rise of temperature when the flux into the face grows at 1 W/m2 a second from t = 0.
  double ramp(double depth, double time) const {
    const double x = depth / thickness;
    const double t = std::fmax(0, fourier(time));
    double sum = t * t / 2 + t * (1.0 / 3 - x + x * x / 2);
    for (int n = 1; n < 100; ++n) {
      sum += 2 * std::cos(n * pi * x) * std::expm1(-square(n * pi) * t) / std::pow(n * pi, 4);
    }
    return sum * thickness / conductivity / fourier(1);
  }

  /// The same for a flux that rises to 1 W/m2 at `peak` and falls to nothing at twice that.
  double triangle(double depth, double time, double peak) const {
    return (ramp(depth, time) - 2 * ramp(depth, time - peak) + ramp(depth, time - 2 * peak)) / peak;
  }

  /// (T - T_fluid) / (T_initial - T_fluid) under convection from t = 0.
  double quench(double depth, double time, double h) const {
    const double biot = h * thickness / conductivity;
    double sum = 0;
    for (int n = 0; n < 12; ++n) {
      double root = n * pi + 0.5;
      for (int pass = 0; pass < 8; ++pass) {  // Newton's method on root tan(root) = Bi.
        root -= (root - n * pi - std::atan(biot / root)) / (1 + biot / (root * root + biot * biot));
      }
      sum += 4 * std::sin(root) / (2 * root + std::sin(2 * root)) *
             std::cos(root * (1 - depth / thickness)) * std::exp(-root * root * fourier(time));
    }
    return time > 0 ? sum : 1;
  }
};

}  // namespace wallflux::test
