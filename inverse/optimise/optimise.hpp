#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/matrix.hpp"

/// Linear least squares with bounds, solved exactly or by a genetic algorithm.
namespace wallflux::inverse {

/// Minimise |a x - b|^2 subject to lower <= x <= upper. A penalty is extra rows of `a`.
struct LeastSquares {
  Matrix a;
  Vector b;
  Vector lower;  ///< Empty, or one per unknown; -infinity where there is no bound.
  Vector upper;  ///< Empty, or one per unknown; +infinity where there is no bound.
};

enum class Optimiser {
  ga,         ///< Real-coded genetic algorithm in whitened coordinates.
  ga_binary,  ///< The 8-bit recipe of Silieti (2004), section 8.2.3.
  direct,     ///< QR, with an active set for the bounds.
};

struct OptimiserOptions {
  Optimiser method = Optimiser::ga;
  std::uint64_t seed = 1;
  int generations = 0;  ///< The most to breed; 0 leaves the limit to the method.
};

/// A gap above this deserves a warning.
inline constexpr double acceptable_gap = 1e-3;

struct Optimum {
  Vector x;
  double objective = 0;  ///< |a x - b|^2.
  double minimum = 0;    ///< The exact minimum within the bounds; the search does not use it.
  /// (objective - minimum) / minimum. If the minimum is zero but for rounding, the level of that
  /// rounding divides in its place.
  double gap = 0;
  /// False if the columns of `a` are dependent. Of the many minimisers, `x` is then a small one.
  bool unique = true;
  long evaluations = 0;         ///< Of the fitness; 0 for `direct`.
  std::vector<double> history;  ///< The best objective so far, by generation; empty for `direct`.
  std::string reason;           ///< Why it ended, such as "the population converged".
};

/// Throws std::invalid_argument for sizes that disagree, entries that are not finite, a lower
/// bound above its upper bound, or a negative number of generations.
Optimum minimise(const LeastSquares& problem, const OptimiserOptions& options = {});

}  // namespace wallflux::inverse
