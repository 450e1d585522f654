#pragma once

#include <vector>

namespace wallflux::inverse::pixel {

/// What a test would yield if it ended at each time. NaN until there is a frame for each unknown.
struct Design {
  std::vector<double> times;
  std::vector<double> determinant;  ///< Of J^T J.
  std::vector<double> h_deviation;  ///< Standard deviation of h, for 1 K of noise.
};

/// From the sensitivity coefficients at every `stride`th frame. `by_reference` is empty if h alone
/// is fitted.
Design accumulate_information(const std::vector<double>& times, const std::vector<double>& by_h,
                              const std::vector<double>& by_reference, int stride);

}  // namespace wallflux::inverse::pixel
