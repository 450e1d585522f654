#include "inverse/steady/posterior_estimate.hpp"

#include <algorithm>

#include "inverse/common/posterior.hpp"
#include "inverse/steady/inputs/corrected_problem.hpp"
#include "inverse/steady/resolution.hpp"
#include "inverse/steady/wall_quantities.hpp"

namespace wallflux::inverse {
namespace {

/// With fewer degrees of freedom than this, the residual says nothing about the fit.
constexpr double least_freedom = 3;

ReadingErrors reading_errors(const Iterate& iterate) {
  const SteadyProblem& problem = iterate.problem();
  const Vector none = Vector::Zero(problem.boundary->size());
  ReadingErrors sum{std::vector(problem.measured.size(), none), none,
                    Vector::Zero(std::ssize(problem.sensors.places))};
  const std::vector<Index> firsts = first_unknowns(iterate.inputs());
  for (std::size_t i = 0; i + 1 < firsts.size(); ++i) {
    const InputColumns& columns = iterate.input_response().columns[i];
    const Vector errors = iterate.unapplied().segment(firsts[i], firsts[i + 1] - firsts[i]);
    for (const auto& [m, readings] : columns.readings) {
      sum.temperature[m] += readings * errors;
    }
    if (columns.measured_flux.size() > 0) {
      sum.flux += iterate.flux_factor() * columns.measured_flux * errors;
    }
    if (columns.sensors.size() > 0) {
      sum.sensors += columns.sensors * errors;
    }
  }
  return sum;
}

/// How errors of the parameters and of the data reach the estimate. The parameters are the fit's,
/// and then the discretisation error.
class ErrorPaths {
 public:
  ErrorPaths(const WallFit& fit, const Matrix& sensitivity)
      : fit_(fit),
        posterior_(posterior(sensitivity(Eigen::all, fit.free()), fit.free_root())),
        missed_(Matrix::Identity(sensitivity.cols(), sensitivity.cols())),
        firsts_(first_unknowns(fit.iterate().inputs())) {
    missed_(fit.free(), Eigen::all) -= posterior_.gain * sensitivity;
  }

  double resolved() const { return posterior_.resolved; }
  /// The share of each combination of the walls' coefficients that the estimate recovers.
  Matrix resolution() const {
    const Index size = fit_.fields().size();
    return Matrix::Identity(size, size) - missed_.topLeftCorner(size, size);
  }

  Matrix of_input(std::size_t i, const Vector& deviations) const {
    return missed_.middleCols(fit_.fields().size() + firsts_[i], deviations.size()) *
           deviations.asDiagonal();
  }

  /// Their rows are those of `kept`: the free parameters and the discretisation error.
  std::map<std::string, Matrix> by_source(const std::vector<Index>& kept, double misfit) const {
    std::map<std::string, Matrix> errors;
    const auto add = [&](const std::string& source, const Matrix& columns) {
      Matrix& all = errors[source];
      all.conservativeResizeLike(Matrix::Zero(std::ssize(kept), all.cols() + columns.cols()));
      all.topRightCorner(columns.rows(), columns.cols()) = columns;
    };
    const Index walls = fit_.fields().size();
    add("smoothness", Matrix(missed_(kept, Eigen::seqN(0, walls))) *
                          fit_.free_root().topLeftCorner(walls, walls));
    for (std::size_t i = 0; i < fit_.prior().inputs.size(); ++i) {
      if (const InputSize& input = fit_.prior().inputs[i]; input.size > 0) {
        add(fit_.iterate().inputs()[i].source, of_input(i, input.deviations)(kept, Eigen::all));
      }
    }
    add("discretisation", missed_(kept, missed_.cols() - 1));

    const SymmetricEigen shares = symmetric_eigen(fit_.iterate().space().model_covariance());
    const Eigen::ArrayXd of_model = shares.values.array().max(0.0).min(1.0);
    const Matrix rotated = posterior_.gain * shares.vectors;
    add("noise", rotated * (1 - of_model).sqrt().matrix().asDiagonal());
    const double excess = misfit > 1 ? square(misfit) - 1 : 0;
    if (excess > 0 || of_model.maxCoeff() > 0) {
      add("misfit", rotated * (of_model + excess).sqrt().matrix().asDiagonal());
    }
    return errors;
  }

 private:
  const WallFit& fit_;
  Posterior posterior_;
  Matrix missed_;  ///< I - G J
  std::vector<Index> firsts_;
};

/// What these errors of the parameters do to each wall.
void add_effects(FittedInput& input, const Matrix& errors, const SteadyEstimate& estimate,
                 const ResponseModel& model) {
  const std::size_t count = estimate.problem->walls.size();
  std::vector<double> sums(count);
  std::vector<double> areas(count);
  Matrix shifts = Matrix::Zero(static_cast<Index>(count), errors.cols());
  input.local_effects.assign(count, 0);
  for (const WallPiece& piece : model.pieces()) {
    const WallQuantity& sought = estimate.problem->walls[piece.wall].has_fluid
                                     ? estimate.walls.coefficient
                                     : estimate.walls.flux;
    const Matrix change = sought.sensitivity.middleRows(piece.first_row, piece.rows) * errors;
    const Vector weights = piece.area * piece.field.weights();
    areas[piece.wall] += piece.area;
    sums[piece.wall] += weights.dot(sought.value.segment(piece.first_row, piece.rows));
    shifts.row(piece.wall) += weights.transpose() * change;
    input.local_effects[piece.wall] += weights.dot(change.rowwise().squaredNorm());
  }
  for (std::size_t wall = 0; wall < count; ++wall) {
    input.mean_effects.push_back(shifts.row(static_cast<Index>(wall)).norm() /
                                 std::abs(sums[wall]));
    input.local_effects[wall] =
        std::sqrt(input.local_effects[wall] * areas[wall]) / std::abs(sums[wall]);
  }
}

/// The rows of all sources of error that belong to `count` parameters from `first` on.
Matrix root_of(const WallEstimate& walls, const std::vector<Index>& kept, Index first,
               Index count) {
  Matrix root(count, 0);
  for (const auto& [source, errors] : walls.errors) {
    root.conservativeResizeLike(Matrix::Zero(count, root.cols() + errors.cols()));
    for (Index row = 0; row + 1 < errors.rows(); ++row) {
      if (kept[row] >= first && kept[row] < first + count) {
        root.row(kept[row] - first).tail(errors.cols()) = errors.row(row);
      }
    }
  }
  return root;
}

}  // namespace

SteadyEstimate posterior_estimate(const SteadyProblem& given, const FittedWalls& fitted) {
  const WallFit& fit = *fitted.fit;
  const Iterate& iterate = fit.iterate();
  const ResponseModel& model = iterate.model();
  SteadyEstimate result = estimate_from(iterate.problem(), model, iterate.now(),
                                        iterate.flux_factor(), reading_errors(iterate));
  result.laws = draft_with(given, iterate.inputs(), iterate.errors()).problem.laws;

  const WallLaws laws = fit.laws();
  const Response mesh_error = model.discretisation_error(iterate.now());
  const WallLaws::Jacobian jacobian = laws.jacobian(&mesh_error);
  set_wall_quantities(result.walls, fit, laws, jacobian.amplitudes, mesh_error);

  const ErrorPaths paths(fit, jacobian.sensitivity);
  const std::vector<Index> firsts = first_unknowns(iterate.inputs());
  for (std::size_t i = 0; i < iterate.inputs().size(); ++i) {
    const InputPrior& prior = iterate.inputs()[i].prior;
    FittedInput& input = result.inputs.emplace_back(
        FittedInput{iterate.errors().segment(firsts[i], prior.size()), fit.prior().inputs[i]});
    if (input.size.size == 0) {
      add_effects(input, paths.of_input(i, prior.typical * prior.mean_shape()), result, model);
    }
  }

  const double freedom = static_cast<double>(iterate.space().size()) - paths.resolved();
  result.misfit =
      freedom >= least_freedom ? iterate.residual().norm() / std::sqrt(freedom) : missing;
  std::vector<Index> kept = fit.free();
  kept.push_back(jacobian.sensitivity.cols() - 1);
  keep_parameters(result.walls, kept);
  result.walls.errors = paths.by_source(kept, result.misfit);
  for (std::size_t i = 0; i < result.inputs.size(); ++i) {
    if (FittedInput& input = result.inputs[i]; input.size.size > 0) {
      input.root =
          root_of(result.walls, kept, fit.fields().size() + firsts[i], input.errors.size());
    }
  }
  add_resolution(result.walls, fit, paths.resolution());

  result.parameters = std::ssize(fit.free());
  result.model_error = iterate.space().model_error();
  result.greatest_model_error = iterate.space().model_errors().maxCoeff();
  result.resolved = paths.resolved();
  result.iterations = fitted.iterations;
  result.converged = fit.converged() && fitted.settled;
  if (!fit.fields().family().blocks.empty()) {
    result.prior = fit.prior().choice;
  }
  result.causes = fit.prior().causes;
  result.laboratory = fit.prior().laboratory;
  return result;
}

}  // namespace wallflux::inverse
