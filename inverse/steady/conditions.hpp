#pragma once

#include "inverse/steady/problem.hpp"

namespace wallflux::inverse {

/// The kind of condition at each node.
///
/// Where temperature and flux were both measured, q - h0 T is imposed, with h0 near the ratio of
/// their noises. Imposing T alone would differentiate its noise, and imposing q alone would
/// integrate its noise. With this h0 the noise of the fitted temperature is white to within a
/// factor of two at every wavelength. Where fluxes alone would leave a body's temperature open, a
/// known flux is combined with the measured temperature in the same way, with a small h0.
std::vector<bem::Condition> conditions_for(const SteadyProblem& problem);

/// Throws InputError if these conditions leave the temperature of a body open.
void require_held(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions);

/// The datum that is known at each node, with nonlinear laws met at the guessed potential.
Vector known_data(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions);

/// The measured potential where there is one, and the mean of that elsewhere.
Vector guessed_potential(const SteadyProblem& problem);

}  // namespace wallflux::inverse
