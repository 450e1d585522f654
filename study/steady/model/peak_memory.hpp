#pragma once

#include "study/steady/model/meshed_part.hpp"

namespace wallflux::study::steady {

/// The bytes that a run will need at its peak.
double peak_memory(const MeshedPart& part);

}  // namespace wallflux::study::steady
