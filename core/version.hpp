#pragma once

namespace wallflux {

/// The release, as major.minor.patch.
const char* version();

}  // namespace wallflux
