#pragma once

#include "report/result.hpp"
#include "study/steady/locate/outcome.hpp"

namespace wallflux::report::steady {

/// Views of the part along its axes with the channels as drawn and as found, and their walls for
/// ParaView.
void add_channel_pictures(const study::steady::SearchOutcome& search, int dimension,
                          Result& result);

}  // namespace wallflux::report::steady
