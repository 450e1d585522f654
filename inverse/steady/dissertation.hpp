#pragma once

#include "inverse/steady/sink_method.hpp"

namespace wallflux::inverse {

struct DissertationOptions {
  /// The centres of the holes' inlets and exits, for the weights of equations 8.16 and 8.17.
  /// Without any, every node weighs the same, as in equation 7.13.
  std::vector<Vec3> openings;
  double penalty = 0;  ///< The beta of equation 7.14, in W/m2.
};

/// The sink method as Silieti (2004) states it: the measured temperature is imposed, the caps are
/// insulated, and the strengths minimise the misfit of the measured flux. It differentiates the
/// noise and gives no bands. Every measured surface must have a flux, and every law be linear.
SinkEstimate estimate_as_dissertation(const SteadyProblem& problem, const Sinks& sinks,
                                      const DissertationOptions& options,
                                      const OptimiserOptions& optimiser, Timing& timing);

}  // namespace wallflux::inverse
