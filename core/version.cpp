#include "core/version.hpp"

namespace wallflux {

const char* version() { return WALLFLUX_VERSION; }

}  // namespace wallflux
