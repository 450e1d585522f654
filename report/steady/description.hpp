#pragma once

#include "report/result.hpp"
#include "study/steady/outcome.hpp"
#include "study/steady/setup.hpp"

namespace wallflux::report::steady {

/// The faces of a geometry file, each surface's role, and what a run will cost.
void add_description(const study::steady::Setup& setup, const study::SteadyCheck& found,
                     Result& result);

void add_engine(const study::steady::EngineChoice& choice, Summary& summary);

}  // namespace wallflux::report::steady
