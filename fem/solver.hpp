#pragma once

#include "fem/stage.hpp"

namespace wallflux::fem {

/// Temperatures at the nodes, in K.
struct Trajectory {
  Matrix levels;  ///< (nodes, steps + 1)
  Matrix stages;  ///< (nodes, steps), of each step's first stage; kept only for the adjoint.
};

/// Enough for a solution, though not for the difference between two; see Solver.
inline constexpr double usual_tolerance = 2e-3;

/// Steps a problem through time with one factorisation. Nonlinear terms are iterated against it,
/// and it is renewed only when they converge slowly. Failures throw Diverged.
///
/// The problem must outlive the solver. Only its `convected` may change meanwhile.
class Solver {
 public:
  struct State {
    Vector temperature;
    Vector stage;  ///< Of the step that led here; empty at the start.
  };

  /// A stage has converged when it moves by less than `tolerance` times its whole change.
  explicit Solver(const Problem& problem, double tolerance = usual_tolerance);

  /// Takes `state` through one step, with `convected` in place of the problem's.
  void advance(State& state, int step, const Vector& convected);
  Trajectory run(bool keep_stages = false);

  /// The gradient of a function of the readings `sampler` T by the problem's `convected`:
  /// (slots, steps). `forcing` (readings, levels) is its gradient by the readings. This is the
  /// adjoint of the discrete steps, exact but for the warming of a coolant over a known h.
  Matrix gradient(const Trajectory& trajectory, const Sparse& sampler, const Matrix& forcing);

  bool is_linear() const { return matrix_.is_exact(); }
  int factorisations() const { return factorisations_; }

 private:
  void solve_stage(Vector& temperature, const Vector& before, const Matrix& known_enthalpy,
                   double level, const Vector& convected);
  Vector solve_transposed(const StageSlopes& slopes, const Vector& right);
  void factorise(const StageSlopes& slopes);

  const Problem& problem_;
  const Elements& elements_;
  double tolerance_;
  double span_;
  StageMatrix matrix_;
  int factorisations_ = 0;
};

}  // namespace wallflux::fem
