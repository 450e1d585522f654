#pragma once

#include "inverse/pixel/response_table.hpp"
#include "inverse/pixel/tiles.hpp"

namespace wallflux::inverse::pixel {

/// A batch of pixels' rises above their initial temperatures, in the modes of a table. A pixel
/// that lacks a reading gets NaN throughout.
struct Projections {
  /// A multiple of twice the widest vector.
  static constexpr std::size_t batch = 256;

  alignas(64) std::array<double, batch> initial{};  ///< K; the input.
  alignas(64) std::array<double, batch> sum_of_squares{};
  alignas(64) std::array<std::array<double, batch>, most_modes> modes{};
};

/// Projects the tile's pixels from `first` on. Sums are in double precision, because the noise is
/// later found as the small difference between the sum of squares and the modes' share of it.
void project(const Tile& tile, std::size_t first, const ResponseTable& table, Projections& batch);

}  // namespace wallflux::inverse::pixel
