#pragma once

#include "inverse/steady/estimate.hpp"

namespace wallflux::inverse {

/// Fits a smooth field on every hidden wall by Gauss-Newton, with a Gaussian prior that the
/// marginal likelihood chooses. The field is ln h on a meshed wall with a fluid temperature, and
/// q on any other.
///
/// The parameters are the walls' coefficients, then the nuisances. A change of h is condensed
/// onto the model's shapes of flux, so a step needs algebra of their size alone, and one solve
/// that makes the walls' laws hold exactly.
class WallFit {
 public:
  /// Throws InputError if the data ask for a negative h.
  explicit WallFit(State& state);

  void run();
  /// The state's present values, with the errors of this fit.
  Estimate estimate() const;

  const PriorChoice& prior() const { return prior_; }
  Index wall_parameters() const { return wall_parameters_; }

 private:
  /// Where a piece's field f = shapes x sits among the parameters. Its flux is scale f, or its h
  /// is scale exp(f).
  struct Block {
    Index first = 0;
    Index count = 0;
    bool logarithmic = false;
    double scale = 1;
  };
  /// The walls' laws at the present parameters and temperatures, row by row.
  struct Laws {
    Vector defect;  ///< Their flux less the state's.
    Vector by_potential;
    Vector by_field;
  };
  /// The generators' amplitudes that keep the laws: for the defect, and for each parameter.
  struct Linearised {
    Laws laws;
    Vector for_defect;
    Matrix for_parameters;
    Matrix sensitivity;  ///< (data space, parameters)
  };

  void lay_out_blocks();
  Laws laws() const;
  /// `inputs` are the responses to the parameters that follow the walls' own.
  Linearised linearise(const Response& inputs, const Matrix& input_signal) const;
  Vector field_of(const Vector& parameters) const;
  double advance(const Linearised& linear, const Vector& step);
  void add_sensitivities(WallEstimate& walls, const Linearised& linear, const Response& inputs,
                         double flux_factor) const;

  State& state_;
  const Model& model_;
  const SteadyProblem& problem_;
  std::vector<Block> blocks_;  ///< One for each piece.
  Index wall_parameters_ = 0;
  PriorFamily family_;
  PriorChoice prior_;
  Vector parameters_;
  int iterations_ = 0;
  bool converged_ = false;
};

}  // namespace wallflux::inverse
