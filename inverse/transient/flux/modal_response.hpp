#pragma once

#include "fem/sensitivity.hpp"
#include "inverse/transient/experiment.hpp"

/// A linear model of conduction that costs a few multiplications a step.
///
/// In Kirchhoff's potential U, conduction depends on temperature through the diffusivity alone, and
/// that only sets the pace of time. So one step response, found at one temperature and written as
///   R(t) = sum of c_j (1 - exp(-t / tau_j)),
/// serves at all others: each term relaxes faster by the ratio of the diffusivities.
namespace wallflux::inverse::transient {

/// The solid at the temperature, among those read, at which heat spreads most slowly.
struct SlowestSolid {
  explicit SlowestSolid(const Experiment& experiment);

  /// The diffusivity at these temperatures over its own.
  Matrix paces(const Matrix& temperatures) const;
  /// The same for the conductivity.
  Matrix conductivities(const Matrix& temperatures) const;
  /// The step response to `shapes`, for as long as the test lasts at the fastest pace.
  fem::Sensitivity respond(const Experiment& experiment, const Matrix& shapes) const;

  fem::Material solid;  ///< That behind the first wall.
  double temperature = 0;
  double fastest_pace = 1;
};

struct ModalResponse {
  /// Fits `responses`, one (levels, shapes) for each output, at these levels.
  /// `paces` is (outputs, steps).
  ModalResponse(const std::vector<int>& levels, const std::vector<Matrix>& responses,
                const Matrix& paces);

  Index outputs() const { return coefficients.rows() / terms; }
  /// From amplitudes (shapes, steps) to outputs (outputs, steps), at the end of each step.
  Matrix operator()(const Matrix& amplitudes) const;

  Index terms = 0;      ///< Of each output.
  Matrix coefficients;  ///< (outputs terms, shapes)
  Matrix decays;        ///< (outputs terms, steps): what each step leaves of each term.
};

}  // namespace wallflux::inverse::transient
