#pragma once

#include <optional>

#include "inverse/steady/inputs/uncertain_input.hpp"

namespace wallflux::inverse {

/// A measured flux steepens towards a hidden wall, so where its readings stop short of the rim, the
/// fitted field errs all along it in one sense. That error is smooth, and as large as the readings'
/// slope times the distance from them. Its prior is stated.
///
/// `nearness` is 1 on the walls and fades away from them, by node. Gives nothing if the error would
/// be lost in the noise.
std::optional<UncertainInput> unread_flux_error(const SteadyProblem& problem, std::size_t entry,
                                                const Vector& nearness);

}  // namespace wallflux::inverse
