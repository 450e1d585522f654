#pragma once

#include "inverse/locate/local_fit.hpp"
#include "inverse/optimise/optimise.hpp"

namespace wallflux::inverse::locate {

/// In diameters: a nearer place is no rival, whatever the bands.
inline constexpr double rival_distance = 0.1;

struct Findings {
  /// Its layout lacks a drawn channel that takes no heat, and leaves no trace of a void either.
  LocalFit best;
  /// Other layouts, beyond the bands of the best, that fit about as well.
  std::vector<Layout> rivals;
  /// Drawn channels of that layout without which the data would fit as well.
  std::vector<const Passage*> doubtful;
  long evaluations = 0;  ///< Of the genetic algorithm.
  long local_fits = 0;
  /// Of a detection: the least cost with no channel, with one, and so on.
  std::vector<double> costs;
};

/// Points that cover all places of these channels, for FilledBody.
std::vector<bem::Target> sample_places(const std::vector<Passage>& passages, std::size_t count);

/// Finds drawn channels. The genetic algorithm proposes layouts, and local fits finish and rank
/// them. With Optimiser::direct there is only the local fit from the drawing.
Findings find_channels(const FilledBody& body, const std::vector<Passage>& passages,
                       const OptimiserOptions& options);

/// Finds up to `most` channels of the one kind in `region`. A further one is accepted only if it
/// lowers the cost by more than its parameters could by chance.
Findings detect_channels(const FilledBody& body, const std::vector<Passage>& region, int most,
                         const OptimiserOptions& options);

}  // namespace wallflux::inverse::locate
