#include "core/memory.hpp"

#include <malloc.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string>

#include "core/constants.hpp"
#include "core/control_group.hpp"

namespace wallflux {
namespace {

/// What most runs stay within.
constexpr double usual_bytes = 2e9;
bool keeps_memory = false;

double free_memory() {
  std::ifstream table("/proc/meminfo");
  for (std::string word; table >> word;) {
    if (double kibibytes = 0; word == "MemAvailable:" && table >> kibibytes) {
      return 1024 * kibibytes;
    }
  }
  return infinity;
}

double address_space_limit() {
  rlimit limit{};
  const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return limited ? static_cast<double>(limit.rlim_cur) : infinity;
}

}  // namespace

double available_memory() {
  return std::min({free_memory(), ControlGroup().memory(), address_space_limit()});
}

void keep_freed_memory() {
#ifdef __GLIBC__
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_ARENA_MAX, 1);  // Another thread's arena would still map its large blocks.
  mallopt(M_TRIM_THRESHOLD, -1);
  keeps_memory = true;
  expect_memory(usual_bytes);
#endif
}

void expect_memory(double bytes) {
  // Addresses cost no memory until they are used, unless they are rationed themselves.
  if (!keeps_memory || address_space_limit() < infinity) {
    return;
  }
  const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const auto size = static_cast<std::size_t>(std::min(bytes, available_memory() / 2)) / page * page;
  if (void* start = std::aligned_alloc(page, size)) {
    madvise(start, size, MADV_HUGEPAGE);
    std::free(start);
  }
}

}  // namespace wallflux
