#include "core/gauss.hpp"

#include <cmath>

#include "core/constants.hpp"

namespace wallflux {
namespace {

/// Newton's method on the Legendre polynomial, from Tricomi's estimate of each root.
std::vector<GaussPoint> make_rule(int count) {
  std::vector<GaussPoint> rule;
  for (int root = 0; root < count; ++root) {
    double x = -std::cos(pi * (root + 0.75) / (count + 0.5));
    double slope = 1;
    for (int step = 0; step < 8; ++step) {
      double value = x;
      double previous = 1;
      for (int n = 2; n <= count; ++n) {
        const double next = ((2 * n - 1) * x * value - (n - 1) * previous) / n;
        previous = value;
        value = next;
      }
      slope = count * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    rule.push_back({x, 2 / ((1 - x * x) * slope * slope)});
  }
  return rule;
}

}  // namespace

const std::vector<GaussPoint>& gauss_legendre(int count) {
  static const std::vector<std::vector<GaussPoint>> rules = [] {
    std::vector<std::vector<GaussPoint>> all;
    for (int n = 1; n <= 32; ++n) {
      all.push_back(make_rule(n));
    }
    return all;
  }();
  return rules.at(count - 1);
}

}  // namespace wallflux
