#pragma once

#include <map>

#include "inverse/steady/state.hpp"

namespace wallflux::inverse {

/// Splits the error of a linear estimate by source, as WallEstimate::errors.
///
/// The parameters are the walls', the state's nuisances, the discretisation error and the error of
/// the walls' fluid temperature. `sensitivity` covers all but the last; the prior and the gain,
/// all but the last two. An input that is wrong by d leaves the error (I - gain sensitivity) d,
/// and noise e leaves gain e. A `misfit` above 1 enlarges the latter.
std::map<std::string, Matrix> error_budget(const State& state, const Matrix& sensitivity,
                                           const Matrix& prior_root, const Matrix& gain,
                                           double misfit);

}  // namespace wallflux::inverse
