#pragma once

#include "study/steady/method.hpp"
#include "study/steady/setup.hpp"

namespace wallflux::study::steady {

/// What the part has that boundary elements cannot model, such as "layers"; empty if nothing.
std::string beyond_boundary_elements(const Setup& setup);

/// The engine that the case or its part demands, if any. Refuses a demand that cannot be met.
/// `sinks` is null for any other method.
std::optional<EngineChoice> demanded_engine(const Setup& setup, const SinkOptions* sinks);

/// That one, or else the one that is predicted to be the faster.
EngineChoice choose_engine(const Setup& setup, const SinkOptions* sinks);

}  // namespace wallflux::study::steady
