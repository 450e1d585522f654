#include "core/timing.hpp"

#include <chrono>

namespace wallflux {
namespace {

thread_local Timed* innermost = nullptr;

}  // namespace

double clock_seconds() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

Timed::Timed(Timing& timing, const std::string& stage)
    : seconds_(timing[stage]), start_(clock_seconds()), outer_(innermost) {
  innermost = this;
}

Timed::~Timed() {
  const double elapsed = clock_seconds() - start_;
  seconds_ += elapsed;
  if (outer_ != nullptr) {
    outer_->seconds_ -= elapsed;
  }
  innermost = outer_;
}

}  // namespace wallflux
