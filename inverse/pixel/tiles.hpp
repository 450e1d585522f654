#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/recording.hpp"

namespace wallflux::inverse::pixel {

/// The whole histories of a few thousand neighbouring pixels.
struct Tile {
  Region region;
  int image_columns = 0;
  int frames = 0;
  /// Between frames. There is room for 48 values past the last pixel.
  std::size_t stride = 0;
  const float* values = nullptr;  ///< [recording][frame][pixel of the region]

  std::size_t size() const { return region.size(); }
  /// The index in the image of the tile's pixel i.
  std::size_t pixel(std::size_t i) const {
    const auto place = static_cast<int>(i);
    return static_cast<std::size_t>(region.row + place / region.columns) * image_columns +
           region.column + place % region.columns;
  }
  float at(int frame, std::size_t i, int recording = 0) const {
    return values[(static_cast<std::size_t>(recording) * frames + frame) * stride + i];
  }
  /// True if all of the pixel's readings are equal or missing.
  bool is_stuck(std::size_t i) const;
};

/// Reads `count` frames from `first` on, of recordings of one size, and hands each tile that holds
/// a wanted pixel to `task`, on all threads. Memory does not grow with the recording.
void for_each_tile(const std::vector<const Recording*>& recordings, int first, int count,
                   const std::vector<bool>& wanted, const std::string& stage,
                   const std::function<void(const Tile&)>& task);

/// The same frames, such that a part of one is cheap to read: those from `first` to before
/// `first + count` are decoded once, into memory if they are small and else into a temporary file.
std::unique_ptr<Recording> unpack(const Recording& recording, int first, int count);

}  // namespace wallflux::inverse::pixel
