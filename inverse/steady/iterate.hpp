#pragma once

#include "inverse/steady/condensed_walls.hpp"
#include "inverse/steady/data_space.hpp"
#include "inverse/steady/input_response.hpp"

namespace wallflux::inverse {

/// A change of temperature, in K, that is too small to iterate for.
inline constexpr double settled_kelvins = 1e-3;

/// A solution of the conduction problem on its way to the data. It starts from the uniform flux
/// on each piece of wall that fits best. The problem, the model and the inputs must outlive it.
class Iterate {
 public:
  /// What an earlier fit found, if the problem was put right after one.
  struct Earlier {
    NodalSolution solution;
    Vector applied;  ///< The errors of the inputs that the problem no longer has.
  };

  /// Throws InputError if the data fit far better with a measured flux of the other sign.
  Iterate(const SteadyProblem& problem, const ResponseModel& model, const UncertainInputs& inputs,
          const Earlier* earlier = nullptr);

  const SteadyProblem& problem() const { return problem_; }
  const ResponseModel& model() const { return model_; }
  const UncertainInputs& inputs() const { return inputs_; }
  const Observations& observations() const { return observations_; }
  const DataSpace& space() const { return *space_; }
  const Generated& generated() const { return generated_; }
  const InputResponse& input_response() const { return *input_response_; }
  /// The standard deviation of the first fit's flux on each piece, and a size for it that is never
  /// near zero.
  const Vector& level_deviations() const { return level_deviations_; }
  const Vector& scales() const { return scales_; }

  /// All that moves.
  struct Point {
    Response solution;
    Vector amplitudes;  ///< How much of each generator it holds.
    Vector errors;      ///< Of the inputs, from their values as given.
    /// What the unapplied ones add to the solver's data, and to the observed rows.
    Vector input_data;
    Vector input_rows;
  };
  const Point& point() const { return point_; }
  void return_to(Point point) { point_ = std::move(point); }
  const Response& now() const { return point_.solution; }
  const Vector& amplitudes() const { return point_.amplitudes; }
  const Vector& errors() const { return point_.errors; }
  /// The part of those errors that the problem still has, and the columns stand for.
  Vector unapplied() const { return point_.errors - applied_; }
  /// The true flux over that of the potential, for the conductivity's unapplied error.
  double flux_factor() const { return 1 / (1 - conductivity_.dot(unapplied())); }

  /// The solution at the nodes, less the imposed noise that this residual betrays.
  NodalSolution denoised(const Vector& residual, const Vector& model_errors) const;

  /// Readings less predictions: row by row, and in the data space.
  Vector residual_rows() const;
  Vector residual() const { return space_->reduce(residual_rows()); }
  /// In the data space: the predictions of a response, of the generators and of the inputs.
  Matrix signal(const Response& response) const;
  const Matrix& generator_signal() const { return generator_signal_; }
  const Matrix& input_signal() const { return input_signal_; }

  void add(const Response& change) { point_.solution.add(change); }
  void move_generators(const Vector& step);
  void move_inputs(const Vector& step);
  /// One step towards meeting the known laws that are not linear, with `extra_data` added.
  /// Returns the largest change of temperature, in K.
  double settle(const Vector& extra_data = {});

 private:
  void fit_levels();
  /// For SignalSpan: the generators' rows, and then any inputs'.
  std::vector<OnRows> generous_signals() const;

  const SteadyProblem& problem_;
  const ResponseModel& model_;
  const UncertainInputs& inputs_;
  Observations observations_;
  Generated generated_;
  Point point_;
  Vector applied_;
  std::vector<int> nonlinear_nodes_;
  Vector level_deviations_;
  Vector scales_;
  std::optional<InputResponse> input_response_;
  Vector conductivity_;  ///< As in InputResponse, once there is one.
  std::optional<DataSpace> space_;
  Matrix generator_signal_;
  Matrix input_signal_;
};

}  // namespace wallflux::inverse
