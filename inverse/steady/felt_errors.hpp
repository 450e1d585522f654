#pragma once

#include "inverse/steady/data_space.hpp"
#include "inverse/steady/inputs/uncertain_input.hpp"

namespace wallflux::inverse {

/// For an input with an envelope: the combinations of its independent errors that the data feel
/// most. They are given by entry of the measured surfaces, as (nodes, unknowns).
std::map<std::size_t, Matrix> felt_errors(const SteadyProblem& problem,
                                          const Observations& observations, const DataSpace& space,
                                          const UncertainInput& input);

}  // namespace wallflux::inverse
