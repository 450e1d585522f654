#pragma once

#include "inverse/steady/data_space.hpp"

namespace wallflux::inverse {

/// An input that the user gave with an uncertainty. It is fitted along with the walls, drawn
/// towards its stated value.
struct Nuisance {
  enum class Kind { conductivity, fluid_temperature, convection, offset };
  Kind kind = Kind::conductivity;
  int surface = -1;
  double deviation = 0;
};

/// A solution of the conduction problem on its way to the data. It starts from the uniform flux
/// on each piece of wall that fits best.
class State {
 public:
  /// Throws InputError if the data fit far better with a measured flux of the other sign.
  State(const SteadyProblem& problem, const Model& model);

  const SteadyProblem& problem() const { return problem_; }
  const Model& model() const { return model_; }
  const Response& now() const { return now_; }
  const DataSpace& space() const { return *space_; }
  /// The standard deviation of the first fit's flux on each piece, and a size for it that is never
  /// near zero.
  const Vector& level_deviations() const { return level_deviations_; }
  const Vector& scales() const { return scales_; }

  const std::vector<Nuisance>& nuisances() const { return nuisances_; }
  const Vector& nuisance_values() const { return nuisance_values_; }
  const Response& nuisance_response() const { return nuisance_response_; }

  /// In the data space: readings less predictions, and the predictions of a response, of the
  /// generators and of the nuisances.
  Vector residual() const { return space_->reduce(residual_rows()); }
  Matrix signal(const Response& response) const;
  const Matrix& generator_signal() const { return generator_signal_; }
  const Matrix& nuisance_signal() const { return nuisance_signal_; }
  /// The sum of squares of the residual that lies outside the data space.
  double unexplained() const { return space_->unexplained(residual_rows()); }

  /// The factor on the conductivity that the residual clearly asks for, where no wall flux could
  /// do the same and no uncertainty was stated; else 1.
  double suggested_conductivity() const;

  void add(const Response& change) { now_.add(change); }
  /// How much of each generator the state holds.
  const Vector& amplitudes() const { return amplitudes_; }
  void move_generators(const Vector& step);
  void move_nuisances(const Vector& step);
  /// One step towards meeting the known laws that are not linear, with `extra_data` added.
  /// Returns the largest change of temperature, in K.
  double settle(const Vector& extra_data = {});

 private:
  Vector residual_rows() const;
  void fit_levels(const Matrix& generator_rows);
  Vector conductivity_datum() const;
  void add_nuisances();
  void check_flux_sign() const;

  const SteadyProblem& problem_;
  const Model& model_;
  Observations observations_;
  Response now_;
  Vector amplitudes_;
  std::vector<int> nonlinear_nodes_;
  Vector levels_;
  Vector level_deviations_;
  Vector scales_;
  std::vector<Nuisance> nuisances_;
  Vector nuisance_values_;
  Matrix nuisance_data_;
  Matrix nuisance_offsets_;
  Response nuisance_response_;
  std::optional<DataSpace> space_;
  Matrix generator_signal_;
  Matrix nuisance_signal_;
};

}  // namespace wallflux::inverse
