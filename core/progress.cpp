#include "core/progress.hpp"

#include <algorithm>
#include <mutex>

namespace wallflux {
namespace {

std::mutex listener_mutex;
ProgressListener current_listener;

void tell(const std::string& stage, double fraction) {
  const std::lock_guard lock(listener_mutex);
  if (current_listener) {
    current_listener(stage, fraction);
  }
}

}  // namespace

void set_progress_listener(ProgressListener listener) {
  const std::lock_guard lock(listener_mutex);
  current_listener = std::move(listener);
}

Progress::Progress(std::string stage, long steps)
    : stage_(std::move(stage)), steps_(std::max(steps, 1L)) {
  tell(stage_, 0);
}

Progress::~Progress() { tell(stage_, 1); }

void Progress::advance(long steps) {
  const long before = done_.fetch_add(steps);
  const long percent = 100 * (before + steps) / steps_;
  if (percent != 100 * before / steps_ && percent < 100) {
    tell(stage_, static_cast<double>(percent) / 100);
  }
}

}  // namespace wallflux
