#pragma once

#include "cli/study.hpp"

namespace wallflux::cli {

/// `study = "transient"`: an estimate if any surface is unknown, and otherwise a forward run.
std::unique_ptr<Study> read_transient_study(const io::Section& root);

}  // namespace wallflux::cli
