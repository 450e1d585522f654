#pragma once

#include <string>
#include <vector>

/// Nusselt numbers of fully developed turbulent flow in a pipe.
namespace wallflux::inverse {

struct PipeFlow {
  double reynolds = 0;
  double prandtl = 0;
  double length_ratio = 0;     ///< L/D; 0 if unknown.
  double friction_factor = 0;  ///< Darcy's; 0 for a smooth pipe.
  bool heated = true;          ///< Whether the wall heats the fluid.
};

struct PipeCorrelation {
  std::string key;  ///< As in result files.
  std::string name;
  double nusselt = 0;
  std::string outside;  ///< Which of its limits the flow breaks; empty if none.
};

/// Dittus-Boelter, Kays-Crawford at constant flux and at constant temperature, Petukhov and
/// Gnielinski, in that order.
std::vector<PipeCorrelation> pipe_correlations(const PipeFlow& flow);

}  // namespace wallflux::inverse
