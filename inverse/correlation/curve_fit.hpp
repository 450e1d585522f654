#pragma once

#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/constants.hpp"

/// Nonlinear least squares for a few coefficients, by Levenberg and Marquardt's method.
/// If every response is positive the misfit is ln(model / response), so that each row counts by
/// its relative error; otherwise it is their difference.
namespace wallflux::inverse {

struct Coefficient {
  std::string name;
  double start = 1;
  bool fixed = false;
  bool positive = false;  ///< Fitted by its logarithm.
};

struct CurveProblem {
  std::vector<Coefficient> coefficients;
  std::vector<double> response;
  /// The model at one row. NaN outside its domain.
  std::function<double(std::span<const double> coefficients, std::size_t row)> model;
  /// Also try seeded starts around the given one, in case there are several minima.
  bool restarts = true;
  std::vector<double> magnitudes;  ///< Sizes that a coefficient may well have, for those starts.
};

struct FittedCoefficient {
  double value = 0;
  /// The 95% interval, from Student's t and the linearised model. NaN if it is fixed, if the data
  /// cannot tell it from others, or if no row is left over to judge the scatter.
  double low = missing;
  double high = missing;
};

/// Coefficients that can change together with little or no change to the fit.
struct Tangle {
  std::vector<int> members;
  bool exact = false;
};

struct CurveFit {
  std::vector<FittedCoefficient> coefficients;
  std::vector<Tangle> tangles;
  std::vector<double> predicted;
  /// (model - response) / response, or over the rms response if the misfit is not relative.
  std::vector<double> residuals;
  bool relative = true;
  bool converged = false;
  long degrees_of_freedom = 0;
  /// Between the residuals of neighbouring rows. The intervals assume that it is zero.
  double serial_correlation = 0;
};

/// Throws an InputError if no start gives a number at every row.
CurveFit fit_curve(const CurveProblem& problem);

/// The t within which Student's distribution has 95% of its weight.
double student_factor(long degrees_of_freedom);

}  // namespace wallflux::inverse
