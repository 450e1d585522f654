#include "inverse/pixel/tiles.hpp"

#include <omp.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/file.hpp"
#include "core/memory.hpp"
#include "core/parallel.hpp"
#include "core/progress.hpp"

namespace wallflux::inverse::pixel {
namespace {

/// Enough for each read to be worth its system call, and few enough for a tile to stay in cache.
constexpr std::size_t tile_pixels = 4096;
constexpr std::size_t most_tile_values = 16'000'000;
constexpr double most_unpacked_bytes = 128e6;

class Unpacked : public Recording {
 public:
  Unpacked(const Recording& source, int first, int count)
      : count_(source.count()), whole_(source.whole()), first_(first) {
    const std::size_t pixels = whole_.size();
    if (static_cast<double>(sizeof(float) * pixels * count) <
        std::min(most_unpacked_bytes, available_memory() / 4)) {
      memory_.resize(pixels * count);
    } else {
      file_.emplace();
    }
    Progress progress("decoding frames", count);
    parallel_for(count, [&](long i) {
      std::vector<float> frame(file_ ? pixels : 0);
      source.read(first + static_cast<int>(i), whole_, file_ ? frame.data() : &memory_[i * pixels]);
      if (file_) {
        file_->write(sizeof(float) * pixels * i, sizeof(float) * pixels, frame.data());
      }
      progress.advance();
    });
  }

  int count() const override { return count_; }
  int rows() const override { return whole_.rows; }
  int columns() const override { return whole_.columns; }
  bool reads_regions_cheaply() const override { return true; }

  void read(int frame, const Region& region, float* values) const override {
    const int runs = region.columns == columns() ? 1 : region.rows;
    const std::size_t length = region.size() / runs;
    for (int run = 0; run < runs; ++run, values += length) {
      const std::size_t start = (frame - first_) * whole_.size() +
                                static_cast<std::size_t>(region.row + run) * columns() +
                                region.column;
      if (file_) {
        file_->read(sizeof(float) * start, sizeof(float) * length, values);
      } else {
        std::copy_n(&memory_[start], length, values);
      }
    }
  }

 private:
  int count_;
  Region whole_;
  int first_;
  std::vector<float> memory_;
  std::optional<File> file_;
};

bool holds_any(const Region& region, const std::vector<bool>& wanted, long columns) {
  for (long row = region.row; row < region.row + region.rows; ++row) {
    const auto start = wanted.begin() + row * columns + region.column;
    if (std::find(start, start + region.columns, true) != start + region.columns) {
      return true;
    }
  }
  return false;
}

/// Bands of whole rows, or pieces of one row, with at most `pixels` each.
std::vector<Region> cut(const Region& whole, int pixels, const std::vector<bool>& wanted) {
  const int height = std::max(pixels / whole.columns, 1);
  std::vector<Region> regions;
  for (int row = 0; row < whole.rows; row += height) {
    for (int column = 0; column < whole.columns; column += pixels) {
      const Region region{row, column, std::min(height, whole.rows - row),
                          std::min(pixels, whole.columns - column)};
      if (holds_any(region, wanted, whole.columns)) {
        regions.push_back(region);
      }
    }
  }
  return regions;
}

}  // namespace

bool Tile::is_stuck(std::size_t i) const {
  float earlier = at(0, i);
  for (int frame = frames - 1; frame > 0; --frame) {
    const float reading = at(frame, i);
    if (std::islessgreater(reading, earlier)) {
      return false;
    }
    earlier = std::isnan(reading) ? earlier : reading;
  }
  return true;
}

std::unique_ptr<Recording> unpack(const Recording& recording, int first, int count) {
  return std::make_unique<Unpacked>(recording, first, count);
}

void for_each_tile(const std::vector<const Recording*>& recordings, int first, int count,
                   const std::vector<bool>& wanted, const std::string& stage,
                   const std::function<void(const Tile&)>& task) {
  const std::size_t layers = recordings.size() * count;
  const Region whole = recordings[0]->whole();
  const std::size_t pixels =
      std::clamp<std::size_t>(most_tile_values / layers, 1, std::min(tile_pixels, whole.size()));
  const std::vector<Region> regions = cut(whole, static_cast<int>(pixels), wanted);
  // An odd number of cache lines between frames spreads a history over the cache's sets.
  const std::size_t stride = 16 * ((pixels / 16 + 4) | 1U);
  std::vector<std::vector<float>> buffers(omp_get_max_threads());
  Progress progress(stage, std::ssize(regions));
  parallel_for(std::ssize(regions), [&](long i) {
    std::vector<float>& buffer = buffers[omp_get_thread_num()];
    buffer.resize(layers * stride);
    for (std::size_t layer = 0; layer < layers; ++layer) {
      recordings[layer / count]->read(first + static_cast<int>(layer % count), regions[i],
                                      &buffer[layer * stride]);
    }
    task({regions[i], whole.columns, count, stride, buffer.data()});
    progress.advance();
  });
}

}  // namespace wallflux::inverse::pixel
