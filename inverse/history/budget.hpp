#pragma once

#include <cstdint>

#include "inverse/history/estimate.hpp"

/// How far an answer can be trusted. The answer is h at the slots, as one column, or without h the
/// flux into the fluid, (slots, steps). Both are nil off the walls.
namespace wallflux::inverse::history {

Matrix answer_of(const Experiment& experiment, const Estimate& found);

enum class Input {
  readings,             ///< K, common to all
  fluid_temperature,    ///< K, on the walls
  initial_temperature,  ///< K
  time,                 ///< s, between the readings' clock and the start of the test
  conductivity,         ///< This and the rest are fractions.
  capacity,
  mass_flow,
  known_h,
  emissivity,
  heater_flux,
};

/// The change of the answer when one input moves by `amount`, with the regularisation held.
/// `start_follows_readings` says that the initial state was taken from them.
Matrix effect_of_input(const Experiment& experiment, const WallBasis& basis, const Estimate& found,
                       Input input, double amount, bool start_follows_readings);

/// The same for a change of the readings, (sensors, levels).
Matrix effect_of_readings(const Experiment& experiment, const WallBasis& basis,
                          const Estimate& found, const Matrix& change);

/// Normal noise of the record's own variances.
Matrix draw_noise(const Record& record, std::uint64_t seed);

}  // namespace wallflux::inverse::history
