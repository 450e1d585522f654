#pragma once

#include <memory>

#include "cli/study.hpp"

namespace wallflux::cli {

/// Reads the study that the case's `study` key names.
std::unique_ptr<Study> read_study(const io::Section& root);

}  // namespace wallflux::cli
