#pragma once

#include "inverse/common/marginal.hpp"
#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {

/// How errors of the parameters and of the data reach the estimate. The parameters are the fit's,
/// and then the discretisation error.
class ErrorPaths {
 public:
  ErrorPaths(const WallFit& fit, const Matrix& sensitivity);

  /// How many combinations of the parameters the data decide.
  double resolved() const { return resolved_; }
  /// As in SteadyEstimate.
  double misfit() const { return misfit_; }

  /// For some variables V x, one to a column: (V G)^T, and (V - V G J)^T.
  struct Paths {
    Matrix of_data;
    Matrix of_parameters;
    Matrix of_model;  ///< See DataSpace::model_part.

    Paths only(const std::vector<Index>& variables) const;
  };
  /// The variables are these parameters, and then the rows of `more`.
  Paths of(const std::vector<Index>& parameters, const Matrix& more) const;

  /// (variables, unknowns): the errors that an input of these deviations leaves.
  Matrix of_input(const Paths& paths, std::size_t input, const Vector& deviations) const;
  /// As in ZoneErrors.
  std::map<std::string, Matrix> by_source(const Paths& paths) const;

 private:
  const WallFit& fit_;
  LocalColumns sensitivity_;
  Marginal marginal_;
  Matrix weights_;  ///< C^-1 S, so that G^T is this times T^T.
  double resolved_ = 0;
  double misfit_ = missing;
  std::vector<Index> firsts_;
};

}  // namespace wallflux::inverse
