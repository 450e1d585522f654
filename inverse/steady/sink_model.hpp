#pragma once

#include "inverse/steady/response_model.hpp"

namespace wallflux::inverse {

/// What stands in for the hidden walls in a filled body.
struct Sinks {
  /// A sink's strength is the heat that it takes, in W (W/m in 2D).
  std::vector<bem::Source> sources;
  std::vector<int> walls;  ///< The wall that each sink serves.
  struct Cap {
    std::vector<int> elements;
    int wall = 0;
  };
  std::vector<Cap> caps;
  double least_strength = -infinity;
  double greatest_strength = infinity;
};

/// The response of a filled body to its unknowns: the sinks, then a polynomial flux on each cap.
///
/// Point sinks leave a ripple in the flux on the wall, most of all beside a corner. It dies out
/// within a fraction of a diameter, so the data see only the smooth part of that flux, and the
/// smooth part is what is estimated. Each smooth mode's generator is the combination of unknowns
/// that makes it with the least ripple.
class SinkModel {
 public:
  SinkModel(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions,
            const Sinks& sinks, Timing& timing, Cache& cache);

  const ResponseModel& model() const { return model_; }
  const ResponseSet& unknowns() const { return unknowns_; }
  /// For each piece, rows that measure in W/m2 how far its unknowns are from any combination of
  /// its generators.
  const std::vector<BlockRow>& idle() const { return idle_; }

 private:
  ResponseModel model_;
  ResponseSet unknowns_;
  std::vector<BlockRow> idle_;
};

}  // namespace wallflux::inverse
