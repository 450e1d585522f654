#pragma once

#include <atomic>
#include <exception>

namespace wallflux {

/// Calls task(i) for each i below `count`, on all threads. If tasks throw, later ones are not
/// started and the exception of the lowest i is rethrown, whatever the number of threads.
template <class Task>
void parallel_for(long count, const Task& task) {
  std::atomic<long> failed = count;
  std::exception_ptr error;
#pragma omp parallel for schedule(dynamic)
  for (long i = 0; i < count; ++i) {
    try {
      if (i < failed) {
        task(i);
      }
    } catch (...) {
#pragma omp critical(wallflux_parallel_for)
      if (i < failed) {
        failed = i;
        error = std::current_exception();
      }
    }
  }
  if (error) {
    std::rethrow_exception(error);
  }
}

/// The same, but a lone task keeps all threads for its own work.
template <class Task>
void share_threads(long count, const Task& task) {
  count == 1 ? task(0) : parallel_for(count, task);
}

}  // namespace wallflux
