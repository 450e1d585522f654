#pragma once

#include "study/steady/locate/search_model.hpp"
#include "study/steady/outcome.hpp"

namespace wallflux::study::steady {

/// As drawn, or if it was detected its region's with a number.
std::string channel_name(const SteadyCase& input, const inverse::locate::Layout& layout,
                         std::size_t c);

/// Adds to the fitted channels their drawings and rivals, the drawn ones that were not found, and
/// the reasons to doubt any.
void add_findings(SteadyOutcome& outcome, const SteadyCase& input, const SearchModel& model,
                  const inverse::locate::Findings& findings);

}  // namespace wallflux::study::steady
