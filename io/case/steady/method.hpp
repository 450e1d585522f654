#pragma once

#include "io/case/case_file.hpp"
#include "mesh/geometry/geometry.hpp"
#include "study/steady/method.hpp"
#include "study/steady/setup.hpp"

namespace wallflux::io::steady {

/// Reads [inverse] and mesh.grid.
study::steady::Method read_method(const Section& root, const study::steady::Setup& setup);

}  // namespace wallflux::io::steady
