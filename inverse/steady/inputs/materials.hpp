#pragma once

#include "inverse/steady/inputs/uncertain_input.hpp"

/// Errors of the materials of a part that finite elements solve. The caller names each and sizes
/// its prior.
namespace wallflux::inverse {

/// The unknown is the logarithm of a factor on the conductivity of these bodies, along every axis.
UncertainInput body_conductivity_error(std::vector<int> bodies);
/// The logarithm of a factor on the resistance of one of Solid::contacts.
UncertainInput contact_error(std::size_t contact);
/// The share by which these bodies release more heat.
UncertainInput heat_source_error(std::vector<int> bodies);

/// The error of the cells themselves, in multiples of its estimate, which is taken off. They
/// conduct too well where the field is sharp, which the fit would otherwise put down to a coating
/// or to the conductivity.
UncertainInput cell_stiffness_error();

}  // namespace wallflux::inverse
