#include <algorithm>
#include <cmath>
#include <optional>

#include "inverse/pixel/estimators.hpp"
#include "inverse/pixel/tiles.hpp"

namespace wallflux::inverse::pixel {
namespace {

/// Smoothed noise alone spans about four standard deviations.
constexpr double least_height_in_noise = 7;
/// A peak lower than this share of the image's strong peaks is a reflection or a shadow.
constexpr double least_share_of_strong = 0.05;
/// The curve is fitted to this upper share of the peak.
constexpr double fitted_share = 0.4;
constexpr int most_glitches = 5;

struct Peak {
  double time = missing;
  double noise = 0;   ///< s
  double height = 0;  ///< Above the higher of the lowest points on its two sides.
};

using Cubic = std::array<double, 4>;

/// Gaussian elimination on the leading `size` rows of positive definite normal equations.
Cubic solve(std::array<Cubic, 4> matrix, Cubic right, int size) {
  for (int pivot = 0; pivot < size; ++pivot) {
    for (int row = 0; row < size; ++row) {
      const double factor = row == pivot ? 0 : matrix[row][pivot] / matrix[pivot][pivot];
      for (int column = 0; column < size; ++column) {
        matrix[row][column] -= factor * matrix[pivot][column];
      }
      right[row] -= factor * right[pivot];
    }
  }
  for (int row = 0; row < 4; ++row) {
    right[row] = row < size ? right[row] / matrix[row][row] : 0;
  }
  return right;
}

class PeakFinder {
 public:
  /// Nothing if the pixel has too few readings.
  std::optional<Peak> find(const Tile& tile, std::size_t i, const std::vector<double>& times) {
    times_.clear();
    values_.clear();
    for (int frame = 0; frame < tile.frames; ++frame) {
      if (!std::isnan(tile.at(frame, i))) {
        times_.push_back(times[frame]);
        values_.push_back(tile.at(frame, i));
      }
    }
    for (int glitches = 0; glitches <= most_glitches && values_.size() >= 5; ++glitches) {
      smooth();
      const auto top = std::max_element(smoothed_.begin(), smoothed_.end());
      const double floor = std::max(*std::min_element(smoothed_.begin(), top + 1),
                                    *std::min_element(top, smoothed_.end()));
      const double height = *top - floor;
      if (height <= least_height_in_noise * noise_) {
        return Peak{};
      }
      const long at = top - smoothed_.begin();
      // One bright frame between dark ones is a glitch.
      if (std::max(values_[at - 1], values_[at + 1]) - floor > (values_[at] - floor) / 4) {
        return refine(at, height);
      }
      times_.erase(times_.begin() + at);
      values_.erase(values_.begin() + at);
    }
    return std::nullopt;
  }

 private:
  void smooth() {
    smoothed_ = values_;
    double roughness = 0;
    for (std::size_t i = 1; i + 1 < values_.size(); ++i) {
      const double bend = values_[i - 1] - 2 * values_[i] + values_[i + 1];
      smoothed_[i] += bend / 4;
      roughness += std::abs(bend);
    }
    // A second difference of normal noise has a mean size of sqrt(12 / pi) deviations.
    noise_ = roughness / static_cast<double>(values_.size() - 2) / std::sqrt(12 / pi);
  }

  /// The summit of a polynomial through the top of the peak. Peaks lean, because the temperature
  /// does not rise evenly and the colour does not fade as it came, so a wide one takes a cubic.
  Peak refine(long at, double height) const {
    const double level = smoothed_[at] - fitted_share * height;
    long first = at - 1;
    long last = at + 1;
    for (; first > 0 && smoothed_[first - 1] > level; --first) {
    }
    for (; last + 1 < std::ssize(smoothed_) && smoothed_[last + 1] > level; ++last) {
    }
    const int terms = last - first >= 6 ? 4 : 3;
    const double middle = (times_[first] + times_[last]) / 2;
    const double half_width = times_[last] - middle;
    std::array<Cubic, 4> normal{};
    Cubic right{};
    for (long i = first; i <= last; ++i) {
      const double x = (times_[i] - middle) / half_width;
      const Cubic powers{1, x, x * x, x * x * x};
      for (int row = 0; row < 4; ++row) {
        right[row] += powers[row] * values_[i];
        for (int column = 0; column < 4; ++column) {
          normal[row][column] += powers[row] * powers[column];
        }
      }
    }
    const Cubic c = solve(normal, right, terms);
    const double root = std::sqrt(c[2] * c[2] - 3 * c[1] * c[3]);  // minus half the curvature
    const double x = c[1] / (root - c[2]);
    if (!(std::abs(x) <= 1)) {
      return {};
    }
    const Cubic slope{0, 1, 2 * x, 3 * x * x};
    const Cubic spread = solve(normal, slope, terms);
    const double slope_noise =
        noise_ * std::sqrt(spread[1] + spread[2] * slope[2] + spread[3] * slope[3]);
    // The polynomial is not the peak's own shape, which costs about 2% of the half-width.
    return {middle + x * half_width, half_width * std::hypot(slope_noise / (2 * root), 0.02),
            height};
  }

  std::vector<double> times_;
  std::vector<double> values_;
  std::vector<double> smoothed_;
  double noise_ = 0;
};

/// The height that a tenth of the peaks exceed.
double strong_height(const std::vector<std::optional<Peak>>& peaks) {
  std::vector<double> heights{0};
  for (const auto& peak : peaks) {
    if (peak && peak->height > 0) {
      heights.push_back(peak->height);
    }
  }
  const auto strong = heights.begin() + std::ssize(heights) * 9 / 10;
  std::nth_element(heights.begin(), strong, heights.end());
  return *strong;
}

}  // namespace

Indications find_peaks(const Recording& brightness, const Window& window,
                       const std::vector<bool>& wanted) {
  std::vector<std::optional<Peak>> peaks(wanted.size());
  for_each_tile({&brightness}, window.first, window.count(), wanted, "finding peaks",
                [&](const Tile& tile) {
                  PeakFinder finder;
                  for (std::size_t i = 0; i < tile.size(); ++i) {
                    if (wanted[tile.pixel(i)] && !tile.is_stuck(i)) {
                      peaks[tile.pixel(i)] = finder.find(tile, i, window.times);
                    }
                  }
                });
  const double least_height = least_share_of_strong * strong_height(peaks);
  Indications indications;
  for (const auto& peak : peaks) {
    const bool clear = peak && peak->height >= least_height;
    indications.times.push_back(clear ? peak->time : missing);
    indications.noise.push_back(clear ? peak->noise : 0);
    indications.dead.push_back(!peak);
  }
  return indications;
}

}  // namespace wallflux::inverse::pixel
