#pragma once

#include <vector>

namespace wallflux {

struct GaussPoint {
  double x = 0;
  double weight = 0;
};

/// The Gauss-Legendre rule on [-1, 1], for 1 to 32 points.
const std::vector<GaussPoint>& gauss_legendre(int count);

}  // namespace wallflux
