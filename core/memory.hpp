#pragma once

namespace wallflux {

/// Bytes that this process may still take: the least of the free memory, the control group's
/// limit (containers, Slurm) and the address-space limit.
double available_memory();

}  // namespace wallflux
