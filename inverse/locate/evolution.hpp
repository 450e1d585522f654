#pragma once

#include <atomic>

#include "core/random.hpp"
#include "inverse/locate/signal_table.hpp"
#include "inverse/optimise/optimise.hpp"

namespace wallflux::inverse::locate {

/// The genetic search over places. The genes are the moves of the centrelines; for each trial, the
/// strengths of all lines of sinks follow by least squares.
///
/// Each channel has its own population, which evolves while the others stand at their best (Potter
/// and De Jong 1994). Independent islands do this side by side, each from its own seed, so that the
/// answer does not depend on the threads and places that fit equally all turn up.
class Evolution {
 public:
  /// `count` is the most channels that a layout will have. The body and the passages must outlive
  /// this.
  Evolution(const FilledBody& body, const std::vector<Passage>& passages, std::size_t count,
            const OptimiserOptions& options);

  struct Trial {
    Layout layout;
    double misfit = infinity;
  };
  /// What each island makes of the channels of `start`, the best first.
  std::vector<Trial> explore(const Layout& start, int islands);
  /// Seeks one channel afresh, for other `data`, while the rest stand.
  Trial replace(const Layout& layout, std::size_t channel, const Vector& data);

  long evaluations() const { return evaluations_; }

 private:
  /// Only the channels that are `settled` are in the way of this one. A `spread` narrows the search
  /// to so many diameters about its present place.
  double evolve(Layout& layout, std::size_t channel, const Vector& data,
                const std::vector<bool>& settled, double spread, Random& random);
  Trial run_island(Layout layout, bool from_drawing, Random& random);

  const FilledBody& body_;
  OptimiserOptions options_;
  Index rows_;
  std::map<const Passage*, SignalTable> tables_;
  Random seeds_;
  std::atomic<long> evaluations_ = 0;
};

}  // namespace wallflux::inverse::locate
