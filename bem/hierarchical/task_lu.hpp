#pragma once

#include "bem/hierarchical/hmat_library.hpp"

namespace wallflux::bem {

/// Replaces a square matrix by its hierarchical L and U, on all threads.
///
/// The library works on one thread. So the upper levels of the block LU are walked here, and blocks
/// that do not depend on each other are given to it side by side. Each block meets the same
/// operations in the same order at any number of threads.
void factorise_in_tasks(const Block& matrix);

}  // namespace wallflux::bem
