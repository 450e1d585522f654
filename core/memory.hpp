#pragma once

namespace wallflux {

/// Bytes that this process may still take: the least of the free memory, the control group's
/// limit (containers, Slurm) and the address-space limit.
double available_memory();

/// Large matrices come and go by the hundred. Left to itself, glibc gives each back to the kernel,
/// which clears its pages again for the next: a third of a panel's time. This keeps them on the
/// heap, in huge pages. It changes the whole process, so only the command calls it.
void keep_freed_memory();
/// After that, asks for huge pages for so many more bytes. Otherwise it does nothing.
void expect_memory(double bytes);

}  // namespace wallflux
