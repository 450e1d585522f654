#include "io/table/isolated.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <system_error>

namespace wallflux::io {
namespace {

/// Follows the whole of the child's answer. The exit status would not do: a program that ignores
/// SIGCHLD never learns it.
constexpr std::string_view end_mark = "\nend of the answer\n";

void lower_limit(decltype(RLIMIT_AS) resource, rlim_t value) {
  rlimit limit{};
  getrlimit(resource, &limit);
  limit.rlim_cur = std::min(limit.rlim_cur, value);
  setrlimit(resource, &limit);
}

void confine(std::size_t memory, std::size_t seconds) {
  for (const int signal : {SIGSEGV, SIGBUS, SIGABRT, SIGFPE, SIGILL, SIGINT, SIGTERM, SIGXCPU}) {
    std::signal(signal, SIG_DFL);
  }
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  if (std::size_t pages = 0; std::ifstream("/proc/self/statm") >> pages) {
    lower_limit(RLIMIT_AS, pages * static_cast<std::size_t>(sysconf(_SC_PAGESIZE)) + memory);
  }
  lower_limit(RLIMIT_CPU, seconds);
  lower_limit(RLIMIT_CORE, 0);
}

[[noreturn]] void answer(int output, const std::function<std::string()>& work) {
  try {
    const std::string bytes = work().append(end_mark);
    for (std::string_view rest = bytes; !rest.empty();) {
      const ssize_t count = write(output, rest.data(), rest.size());
      if (count < 0 && errno != EINTR) {
        break;
      }
      rest.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
    }
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

}  // namespace

std::optional<std::string> run_isolated(const std::function<std::string()>& work,
                                        std::size_t memory, std::size_t seconds) {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot open a pipe");
  }
  const pid_t child = fork();
  const int error = errno;
  if (child == 0) {
    close(ends[0]);
    confine(memory, seconds);
    answer(ends[1], work);
  }
  close(ends[1]);
  std::string bytes;
  std::array<char, 65536> chunk{};
  for (ssize_t count = 1; count > 0 || (count < 0 && errno == EINTR);) {
    count = read(ends[0], chunk.data(), chunk.size());
    bytes.append(chunk.data(), static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  close(ends[0]);
  if (child < 0) {
    throw std::system_error(error, std::generic_category(), "cannot start a process");
  }
  while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
  }
  if (!bytes.ends_with(end_mark)) {
    return std::nullopt;
  }
  bytes.resize(bytes.size() - end_mark.size());
  return bytes;
}

}  // namespace wallflux::io
