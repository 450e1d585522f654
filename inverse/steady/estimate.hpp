#pragma once

#include <map>
#include <optional>

#include "inverse/steady/inputs/uncertain_input.hpp"
#include "inverse/steady/response_model.hpp"

namespace wallflux::inverse {

/// One quantity on the wall rows.
struct WallQuantity {
  Vector value;  ///< NaN where it is not defined, as h is not without a fluid temperature.
  /// For each zone, its derivatives by the variables there: (rows of the zone, variables).
  std::vector<Matrix> sensitivity;
  /// The standard deviation of local detail that the method cannot show, by row; may be empty.
  Vector unresolved;
};

/// The errors of a zone's variables are the sum, over independent sources, of a matrix times
/// standard normal draws.
struct ZoneErrors {
  Index first_row = 0;
  std::map<std::string, Matrix> by_source;
};

/// T, q and h on the hidden walls, with their errors. T is that on the outside of any coating.
struct WallEstimate {
  std::vector<int> nodes;  ///< Of the wall boundary, one for each row.
  WallQuantity temperature;
  WallQuantity flux;
  WallQuantity coefficient;
  /// Where a wall's size is in doubt: q times the true area over the mesh's, for heat rates.
  std::optional<WallQuantity> heat;
  /// By row: the standard deviation, as a share of h, of an error of the method that is common to
  /// the row's piece of wall. May be empty.
  Vector common_error;
  /// By row, in m: the width of the finest feature that the data resolve; infinite where they
  /// resolve none. `averaged` is h, or q without a fluid, averaged over that width.
  Vector resolution;
  WallQuantity averaged;
  std::vector<ZoneErrors> errors;  ///< Empty for a method that gives no bands.
};

/// What the fit made of one uncertain input.
struct FittedInput {
  Vector errors;
  InputSize size;
  /// The errors of those estimates are this times standard normal draws, which the inputs share.
  /// Empty unless the input is sought.
  Matrix root;
  /// For an input that is taken as exact, by hidden wall: how far a typical error would move the
  /// mean and (rms) the local values of h, or of q without a fluid, as shares of the mean.
  std::vector<double> mean_effects;
  std::vector<double> local_effects;
};

/// Measured less computed, for the readings that were used, once the inputs' errors are allowed
/// for.
struct SurfaceResiduals {
  Samples temperature;
  Samples flux;
};

/// What any steady method returns.
struct SteadyEstimate {
  /// The problem that `fields` solve: as given, or with the errors of its inputs put right. Its
  /// mesh may have moved, but every node and element keeps its number.
  std::shared_ptr<const SteadyProblem> problem;
  WallEstimate walls;
  bem::Fields fields;
  /// The fitted conductivity over the problem's. The true flux is this times that of `fields`.
  double flux_factor = 1;
  std::vector<bem::Law> laws;  ///< The known ones, with their fitted errors.
  std::vector<bem::Source> sources;
  double compression_error = 0;

  std::vector<SurfaceResiduals> residuals;  ///< One for each of problem->measured.
  std::vector<double> sensor_residuals;
  Index parameters = 0;
  double model_error = 0;           ///< K; see DataSpace.
  double greatest_model_error = 0;  ///< K, at the worst place.
  /// The rms of the whitened residual that the walls could have removed; about 1 for a good fit.
  double misfit = missing;
  double resolved = missing;          ///< How many combinations of the parameters the data decide.
  double suggested_conductivity = 1;  ///< See blunders.hpp.
  int iterations = 0;
  bool converged = true;
  std::optional<PriorChoice> prior;
  std::vector<FittedInput> inputs;
  /// See JointPrior.
  std::vector<LoneCause> causes;
  bool laboratory = false;
};

/// What the inputs' errors add, beyond the problem's own values, to the readings and the flux.
struct ReadingErrors {
  std::vector<Vector> temperature;  ///< By entry of `measured`, at the nodes; or empty.
  Vector flux;                      ///< The true flux less the measured one; or empty.
  Vector sensors;
};

/// The values that a solution has on the walls and leaves as residuals, with no errors.
SteadyEstimate estimate_from(const SteadyProblem& problem, const ResponseModel& model,
                             const Response& solution, double flux_factor = 1,
                             const ReadingErrors& errors = {});

/// Weights on the wall rows: an interpolation, an average or an integral.
using Stencil = std::vector<std::pair<Index, double>>;

struct Combined {
  Vector value;
  std::map<std::string, Vector> variances;  ///< By source.

  /// The standard deviation from all sources; empty if there are none.
  Vector deviation() const;
};

/// Applies each stencil to one of the estimate's quantities. A stencil stays on one wall.
Combined combine(const WallEstimate& estimate, const WallQuantity& quantity,
                 const std::vector<Stencil>& stencils);

}  // namespace wallflux::inverse
