#pragma once

namespace wallflux::bem {

/// The relative error that compressed matrices may show against their exact entries. Those that
/// show more are not used.
inline constexpr double compression_tolerance = 1e-3;

}  // namespace wallflux::bem
