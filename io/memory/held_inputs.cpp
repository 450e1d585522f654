#include "io/memory/held_inputs.hpp"

namespace wallflux::io {

HeldInputs& held_inputs() {
  static HeldInputs held;
  return held;
}

}  // namespace wallflux::io
