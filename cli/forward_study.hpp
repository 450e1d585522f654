#pragma once

#include "cli/study.hpp"

namespace wallflux::cli {

/// Steady conduction with every condition known.
std::unique_ptr<Study> read_forward_study(const io::Section& root);

}  // namespace wallflux::cli
