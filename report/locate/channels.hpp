#pragma once

#include "report/result.hpp"
#include "study/steady/case.hpp"
#include "study/steady/locate/outcome.hpp"

namespace wallflux::report::steady {

/// The channels as drawn and as found: in the headline, the summary, channels.csv, two VTK files
/// and the report's views.
void add_channels(const study::steady::SearchOutcome& search, const study::SteadyCase& input,
                  Result& result);

}  // namespace wallflux::report::steady
