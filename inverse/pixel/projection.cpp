#include "inverse/pixel/projection.hpp"

#include <algorithm>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "inverse/pixel/projection.cpp"
#include <hwy/foreach_target.h>
// This must follow foreach_target.h.
#include <hwy/cache_control.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace wallflux::inverse::pixel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Doubles = hn::CappedTag<double, 8>;
constexpr int block_frames = 32;
constexpr int prefetch_distance = 32;  // pixels
/// Six modes by two vectors of pixels fill the sixteen registers of AVX2.
constexpr int group = 6;

/// Widens a strip of two vectors of pixels, takes off their initial temperatures, and adds to
/// their sums of squares.
HWY_INLINE void pack(const float* readings, std::size_t stride, int frames, const double* initial,
                     double* rises, double* sum_of_squares) {
  const Doubles d;
  const hn::Rebind<float, Doubles> narrow;
  const std::size_t n = hn::Lanes(d);
  // The processor does not foresee reads that lie a whole frame apart.
  for (int frame = 0; frame < frames; ++frame) {
    hwy::Prefetch(readings + frame * stride + prefetch_distance);
  }
  for (std::size_t half = 0; half < 2 * n; half += n) {
    const auto start = hn::Load(d, initial + half);
    auto sum = hn::Load(d, sum_of_squares + half);
    for (int frame = 0; frame < frames; ++frame) {
      const auto reading = hn::PromoteTo(d, hn::LoadU(narrow, readings + frame * stride + half));
      const auto rise = hn::Sub(reading, start);
      hn::Store(rise, d, rises + 2 * n * frame + half);
      sum = hn::MulAdd(rise, rise, sum);
    }
    hn::Store(sum, d, sum_of_squares + half);
  }
}

template <int count>
HWY_INLINE void accumulate(const double* rises, int frames, const double* basis, int modes,
                           std::array<double, Projections::batch>* sums, std::size_t pixel) {
  const Doubles d;
  const std::size_t n = hn::Lanes(d);
  hn::Vec<Doubles> left[count];
  hn::Vec<Doubles> right[count];
#pragma GCC unroll 6
  for (int k = 0; k < count; ++k) {
    left[k] = hn::Load(d, &sums[k][pixel]);
    right[k] = hn::Load(d, &sums[k][pixel + n]);
  }
  for (int frame = 0; frame < frames; ++frame, rises += 2 * n, basis += modes) {
    const auto left_rise = hn::Load(d, rises);
    const auto right_rise = hn::Load(d, rises + n);
#pragma GCC unroll 6
    for (int k = 0; k < count; ++k) {
      const auto weight = hn::Set(d, basis[k]);
      left[k] = hn::MulAdd(weight, left_rise, left[k]);
      right[k] = hn::MulAdd(weight, right_rise, right[k]);
    }
  }
#pragma GCC unroll 6
  for (int k = 0; k < count; ++k) {
    hn::Store(left[k], d, &sums[k][pixel]);
    hn::Store(right[k], d, &sums[k][pixel + n]);
  }
}

void project_batch(const Tile& tile, std::size_t first, const ResponseTable& table,
                   Projections& batch) {
  const std::size_t strip = 2 * hn::Lanes(Doubles());
  const std::size_t pixels = std::min(Projections::batch, tile.size() - first);
  const int modes = table.modes();
  batch.sum_of_squares = {};
  std::fill_n(batch.modes.begin(), modes, batch.sum_of_squares);
  alignas(64) std::array<double, 16 * block_frames> rises;
  for (int frame = 0; frame < tile.frames; frame += block_frames) {
    const int frames = std::min(block_frames, tile.frames - frame);
    const double* basis = table.basis(frame);
    for (std::size_t i = 0; i < pixels; i += strip) {
      pack(tile.values + frame * tile.stride + first + i, tile.stride, frames, &batch.initial[i],
           rises.data(), &batch.sum_of_squares[i]);
      int mode = 0;
      for (; mode + group <= modes; mode += group) {
        accumulate<group>(rises.data(), frames, basis + mode, modes, &batch.modes[mode], i);
      }
      for (; mode + 2 <= modes; mode += 2) {
        accumulate<2>(rises.data(), frames, basis + mode, modes, &batch.modes[mode], i);
      }
      if (mode < modes) {
        accumulate<1>(rises.data(), frames, basis + mode, modes, &batch.modes[mode], i);
      }
    }
  }
}

}  // namespace wallflux::inverse::pixel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace wallflux::inverse::pixel {

HWY_EXPORT(project_batch);

void project(const Tile& tile, std::size_t first, const ResponseTable& table, Projections& batch) {
  HWY_DYNAMIC_DISPATCH(project_batch)(tile, first, table, batch);
}

}  // namespace wallflux::inverse::pixel
#endif
