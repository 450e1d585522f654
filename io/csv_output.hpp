#pragma once

#include <string>

#include "io/result.hpp"

namespace wallflux::io {

/// Headers are "name [unit]", and a value that is not finite leaves its cell empty. A vector takes
/// three columns. Text that a spreadsheet would run as a formula gets a leading apostrophe.
std::string to_csv(const Sheet& sheet);

}  // namespace wallflux::io
