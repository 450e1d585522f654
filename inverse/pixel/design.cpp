#include "inverse/pixel/design.hpp"

#include <cmath>

#include "core/constants.hpp"

namespace wallflux::inverse::pixel {

Design accumulate_information(const std::vector<double>& times, const std::vector<double>& by_h,
                              const std::vector<double>& by_reference, int stride) {
  Design design;
  double h_squares = 0;
  double products = 0;
  double reference_squares = by_reference.empty() ? 1 : 0;
  for (std::size_t i = stride - 1; i < times.size(); i += stride) {
    h_squares += square(by_h[i]);
    if (!by_reference.empty()) {
      products += by_h[i] * by_reference[i];
      reference_squares += square(by_reference[i]);
    }
    const double determinant = h_squares * reference_squares - square(products);
    const bool singular = determinant <= 1e-12 * h_squares * reference_squares;
    design.times.push_back(times[i]);
    design.determinant.push_back(singular ? missing : determinant);
    design.h_deviation.push_back(std::sqrt(reference_squares / design.determinant.back()));
  }
  return design;
}

}  // namespace wallflux::inverse::pixel
