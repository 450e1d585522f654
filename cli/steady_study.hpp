#pragma once

#include "cli/study.hpp"

namespace wallflux::cli {

/// Wall flux and h from steady measurements, by sinks, on the meshed wall, or by anchors.
std::unique_ptr<Study> read_steady_study(const io::Section& root);

}  // namespace wallflux::cli
