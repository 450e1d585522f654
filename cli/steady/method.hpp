#pragma once

#include "cli/steady/placement.hpp"
#include "inverse/steady/anchor_method.hpp"
#include "inverse/steady/dissertation.hpp"

namespace wallflux::cli::steady {

/// [inverse], [sensors] and the other keys that only the inverse problem has.
struct Method {
  enum class Kind { sinks, wall, anchors };
  Kind kind = Kind::sinks;
  inverse::OptimiserOptions optimiser;

  std::optional<Filling> filling;
  std::vector<Vec3> sink_positions;
  double least_strength = -infinity;
  double greatest_strength = infinity;
  std::optional<inverse::DissertationOptions> dissertation;
  inverse::AnchorOptions anchors;

  double conductivity_uncertainty = 0;  ///< W/(m K)
  PointTable sensors;
  std::vector<double> sensor_temperatures;
  double sensor_noise = 0;
};

Method read_method(const Keys& keys);

/// Refuses a case that this method cannot solve.
void check_method(const Method& method, const Keys& keys);

/// Adds the sensors and the conductivity's uncertainty to the problem.
void complete_problem(const Method& method, const Keys& keys, Part& part);

/// The sinks and caps of a filled part. Refuses a position that lies in no passage.
inverse::Sinks sinks_of(const Method& method, const Keys& keys, const Part& part);

}  // namespace wallflux::cli::steady
