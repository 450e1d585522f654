#pragma once

#include <stdexcept>

namespace wallflux {

/// Input that the user can mend; the command exits with status 2. The message names the file,
/// the line or key, the value and the mend. Every other exception gives status 1.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace wallflux
