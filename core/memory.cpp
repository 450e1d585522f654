#include "core/memory.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "core/constants.hpp"

namespace wallflux {
namespace {

double free_memory() {
  std::ifstream table("/proc/meminfo");
  for (std::string word; table >> word;) {
    if (double kibibytes = 0; word == "MemAvailable:" && table >> kibibytes) {
      return 1024 * kibibytes;
    }
  }
  return infinity;
}

/// The tightest limit on the process's control group and on those above it.
double control_group_limit() {
  std::ifstream groups("/proc/self/cgroup");
  std::string group;
  while (std::getline(groups, group) && !group.starts_with("0::")) {
  }
  group = group.starts_with("0::") ? group.substr(3) : "";
  double least = infinity;
  while (true) {
    if (double bytes = 0; std::ifstream("/sys/fs/cgroup" + group + "/memory.max") >> bytes) {
      least = std::min(least, bytes);
    }
    const std::size_t slash = group.rfind('/');
    if (slash == std::string::npos) {
      return least;
    }
    group.erase(slash);
  }
}

double address_space_limit() {
  rlimit limit{};
  const bool limited = getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return limited ? static_cast<double>(limit.rlim_cur) : infinity;
}

}  // namespace

double available_memory() {
  return std::min({free_memory(), control_group_limit(), address_space_limit()});
}

}  // namespace wallflux
