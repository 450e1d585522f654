#pragma once

#include "inverse/transient/inputs/uncertain_input.hpp"

/// Uncertain inputs of the solid and its surfaces. Each size is one standard deviation. A `share`
/// is that of the logarithm, which keeps the input's sign.
namespace wallflux::inverse::transient {

/// Multiplies a property of the solid.
using SolidChange = std::function<void(fem::Solid& solid, double factor)>;

UncertainInput uncertain_solid(double share, SolidChange multiply);
UncertainInput uncertain_initial_temperature(double kelvins);

/// Changes a condition by a factor or by an amount.
using ConditionChange = std::function<void(fem::Condition& condition, double change)>;

/// One error, which all the `surfaces` share.
UncertainInput uncertain_factor(std::vector<int> surfaces, double share, ConditionChange multiply);
UncertainInput uncertain_amount(std::vector<int> surfaces, double amount, ConditionChange add);

/// An error in Problem::h_pattern or heater_pattern. `modes` is (slots, unknowns), in shares.
UncertainInput uncertain_pattern(Vector fem::Problem::*pattern, Matrix modes);

}  // namespace wallflux::inverse::transient
