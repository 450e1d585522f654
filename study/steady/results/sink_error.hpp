#pragma once

#include "study/steady/outcome.hpp"

namespace wallflux::study::steady {

/// Warns of walls whose mean h is limited by the sinks and not by the data, as in a square hole at
/// a high Biot number, and names the wall method.
void warn_of_sink_error(const std::vector<SurfaceOutcome>& surfaces,
                        std::vector<std::string>& warnings);

}  // namespace wallflux::study::steady
