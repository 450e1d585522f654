#pragma once

#include <memory>

#include "cli/study.hpp"

namespace wallflux::cli {

/// Transient thermography, pixel by pixel.
std::unique_ptr<Study> read_pixel_study(const io::Section& root);

}  // namespace wallflux::cli
