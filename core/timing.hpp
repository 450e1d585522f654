#pragma once

#include <map>
#include <string>

namespace wallflux {

/// Wall-clock seconds by stage: mesh, assembly, factorisation, estimation and so on.
using Timing = std::map<std::string, double>;

/// Adds its own lifetime to one stage. While a later Timed on the same thread lives, the time
/// goes to that one instead, so the stages add up to the whole.
class Timed {
 public:
  Timed(Timing& timing, const std::string& stage);
  ~Timed();
  Timed(const Timed&) = delete;
  Timed& operator=(const Timed&) = delete;

 private:
  double& seconds_;
  double start_;
  Timed* outer_;
};

/// Seconds on a clock that never jumps.
double clock_seconds();

}  // namespace wallflux
