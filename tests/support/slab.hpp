#pragma once

#include <functional>
#include <vector>

namespace wallflux::test {

/// A thick slab by finite differences, which owes nothing to the closed forms. Its face obeys
/// -k dT/dz = source(t) - h T, with T the rise since t = 0.
struct Slab {
  double conductivity = 0.187;
  double diffusivity = 1.076e-7;
  double depth = 0;
  int cells = 400;

  /// The rise at `depth` at each of the rising `times`, by second-order backward differences with
  /// `steps` steps between times. Nodes crowd towards the face, and steps towards t = 0.
  std::vector<double> rises(double h, const std::function<double(double)>& source,
                            const std::vector<double>& times, int steps) const;
};

}  // namespace wallflux::test
