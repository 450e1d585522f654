#pragma once

#include <cstddef>

namespace wallflux {

/// A rectangle of pixels. Rows count down from the top and columns from the left, both from 0.
struct Region {
  int row = 0;
  int column = 0;
  int rows = 0;
  int columns = 0;

  std::size_t size() const {
    return static_cast<std::size_t>(rows) * static_cast<std::size_t>(columns);
  }
};

/// A sequence of images of one size, which need not fit in memory.
class Recording {
 public:
  Recording() = default;
  virtual ~Recording() = default;
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;

  virtual int count() const = 0;
  virtual int rows() const = 0;
  virtual int columns() const = 0;
  /// Fills region.size() values row by row, in SI, with NaN where a reading is missing. Safe to
  /// call from several threads. It may throw.
  virtual void read(int frame, const Region& region, float* values) const = 0;
  /// False if part of a frame costs as much to read as all of it.
  virtual bool reads_regions_cheaply() const = 0;

  Region whole() const { return {0, 0, rows(), columns()}; }
};

}  // namespace wallflux
