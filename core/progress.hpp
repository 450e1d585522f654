#pragma once

#include <atomic>
#include <functional>
#include <string>

namespace wallflux {

/// Receives a stage's name and the fraction done; 1 ends the stage. Calls never overlap.
using ProgressListener = std::function<void(const std::string& stage, double fraction)>;

/// Solvers never print: whoever owns the terminal listens. An empty listener silences them.
void set_progress_listener(ProgressListener listener);

/// A long stage of `steps` equal steps, which lasts as long as this object.
class Progress {
 public:
  explicit Progress(std::string stage, long steps = 1);
  ~Progress();
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// Safe to call from several threads.
  void advance(long steps = 1);

 private:
  std::string stage_;
  long steps_;
  std::atomic<long> done_ = 0;
};

}  // namespace wallflux
