#include "inverse/steady/posterior_estimate.hpp"

#include <algorithm>
#include <set>

#include "core/parallel.hpp"
#include "inverse/steady/error_paths.hpp"
#include "inverse/steady/inputs/corrected_problem.hpp"
#include "inverse/steady/resolution.hpp"
#include "inverse/steady/wall_quantities.hpp"

namespace wallflux::inverse {
namespace {

/// Zones whose errors are traced together, so that the products are large enough to be fast.
constexpr std::size_t zones_at_once = 16;

ReadingErrors reading_errors(const Iterate& iterate) {
  const SteadyProblem& problem = iterate.problem();
  const Vector none = Vector::Zero(problem.boundary->size());
  ReadingErrors sum{std::vector(problem.measured.size(), none), none,
                    Vector::Zero(std::ssize(problem.sensors.places))};
  const std::vector<Index> firsts = first_unknowns(iterate.inputs());
  for (std::size_t i = 0; i + 1 < firsts.size(); ++i) {
    const InputColumns& columns = iterate.input_response().columns()[i];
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

/// For each input that is taken as exact: what a typical error does to the walls of one zone.
void add_effects(SteadyEstimate& estimate, const WallFit& fit, std::size_t z,
                 const ErrorPaths& paths, const ErrorPaths::Paths& of_zone) {
  const ResponseModel& model = fit.iterate().model();
  const Zone& zone = model.zones()[z];
  const UncertainInputs& inputs = fit.iterate().inputs();
  const std::vector<Index> firsts = first_unknowns(inputs);
  Matrix errors(of_zone.of_data.cols(), firsts.back());
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const InputPrior& prior = inputs[i].prior;
    errors.middleCols(firsts[i], prior.size()) =
        paths.of_input(of_zone, i, prior.typical * prior.mean_shape());
  }
  struct Sums {
    double area = 0;
    double value = 0;
    Vector shifts;
    Vector squares;
  };
  std::map<int, Sums> walls;
  for (std::size_t p = zone.first_piece; p < zone.end_piece; ++p) {
    const WallPiece& piece = model.pieces()[p];
    const WallQuantity& sought = estimate.problem->walls[piece.wall].has_fluid
                                     ? estimate.walls.coefficient
                                     : estimate.walls.flux;
    const Matrix change =
        sought.sensitivity[z].middleRows(piece.first_row - zone.first_row, piece.rows) * errors;
    const Vector weights = piece.area * piece.field.weights();
    const Vector none = Vector::Zero(errors.cols());
    Sums& sums = walls.try_emplace(piece.wall, Sums{0, 0, none, none}).first->second;
    sums.area += piece.area;
    sums.value += weights.dot(sought.value.segment(piece.first_row, piece.rows));
    sums.shifts += change.transpose() * weights;
    sums.squares += change.cwiseAbs2().transpose() * weights;
  }
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    FittedInput& input = estimate.inputs[i];
    const auto own = Eigen::seqN(firsts[i], input.errors.size());
    for (const auto& [wall, sums] : walls) {
      if (input.size.size == 0) {
        input.mean_effects[wall] = sums.shifts(own).norm() / std::abs(sums.value);
        input.local_effects[wall] =
            std::sqrt(sums.squares(own).sum() * sums.area) / std::abs(sums.value);
      }
    }
  }
}

/// The share of each combination of a piece's own coefficients that the estimate recovers.
Matrix recovered(const WallFields& fields, std::size_t piece, const std::vector<Index>& parameters,
                 const ErrorPaths::Paths& of_zone) {
  const WallFields::Block& block = fields.blocks()[piece];
  const BlockRow gather = fields.gathering(piece);
  Matrix missed(gather.values.cols(), block.count);
  for (Index j = 0; j < missed.rows(); ++j) {
    missed.row(j) = of_zone.of_parameters.col(place_in(parameters, gather.columns[j]))
                        .segment(block.first, block.count)
                        .transpose();
  }
  return Matrix::Identity(block.count, block.count) - gather.values * missed;
}

/// Gives a zone its errors, its resolution and the effects of the exact inputs.
void finish_zone(SteadyEstimate& estimate, const WallFit& fit, std::size_t z,
                 const std::vector<Index>& parameters, const ErrorPaths& paths,
                 const ErrorPaths::Paths& of_zone) {
  const Zone& zone = fit.iterate().model().zones()[z];
  add_effects(estimate, fit, z, paths, of_zone);
  // An exact input has no error. The last parameter is the discretisation's.
  std::vector<Index> kept = index_range(0, of_zone.of_data.cols());
  std::erase_if(kept, [&](Index k) {
    return k + 1 < std::ssize(parameters) && !std::ranges::binary_search(fit.free(), parameters[k]);
  });
  keep_variables(estimate.walls, z, kept);
  estimate.walls.errors[z] = {zone.first_row, paths.by_source(of_zone.only(kept))};
  estimate.walls.averaged.sensitivity[z].resize(zone.rows, std::ssize(kept));
  share_threads(static_cast<long>(zone.end_piece - zone.first_piece), [&](long i) {
    const std::size_t piece = zone.first_piece + i;
    add_resolution(estimate.walls, fit, piece, recovered(fit.fields(), piece, parameters, of_zone));
  });
}

void add_zones(SteadyEstimate& estimate, const WallFit& fit, const WallLaws& laws,
               const WallJacobian& jacobian, const ErrorPaths& paths, std::size_t first,
               std::size_t end) {
  const long count = static_cast<long>(end - first);
  std::vector<std::vector<Index>> parameters(count);
  share_threads(count, [&](long i) {
    const ZoneVariables variables = jacobian.variables(first + i);
    parameters[i] = variables.parameters;
    set_sensitivities(estimate.walls, fit, laws, first + i, variables);
  });
  std::set<Index> united;
  for (const std::vector<Index>& own : parameters) {
    united.insert(own.begin(), own.end());
  }
  const std::vector<Index> all(united.begin(), united.end());
  const ErrorPaths::Paths together = paths.of(all, jacobian.incoming(first, end));
  std::vector<Index> starts{std::ssize(all)};
  for (std::size_t z = first; z < end; ++z) {
    starts.push_back(starts.back() + fit.iterate().generated().incoming[z].size());
  }
  share_threads(count, [&](long i) {
    std::vector<Index> places;
    for (const Index parameter : parameters[i]) {
      places.push_back(place_in(all, parameter));
    }
    append_range(places, starts[i], starts[i + 1] - starts[i]);
    finish_zone(estimate, fit, first + i, parameters[i], paths, together.only(places));
  });
}

/// Gives their joint errors to the inputs that ask for them.
void add_input_roots(SteadyEstimate& estimate, const WallFit& fit, const ErrorPaths& paths,
                     Index parameters) {
  const UncertainInputs& inputs = fit.iterate().inputs();
  const std::vector<Index> firsts = first_unknowns(inputs);
  const auto has_root = [&](std::size_t i) {
    return inputs[i].is_sought && estimate.inputs[i].size.size > 0;
  };
  std::vector<Index> unknowns;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    append_range(unknowns, fit.fields().size() + firsts[i],
                 has_root(i) ? inputs[i].prior.size() : 0);
  }
  if (unknowns.empty()) {
    return;
  }
  Matrix covariance = Matrix::Zero(std::ssize(unknowns), std::ssize(unknowns));
  for (const auto& [source, root] : paths.by_source(paths.of(unknowns, Matrix(0, parameters)))) {
    covariance += outer_products(root);
  }
  const Matrix root = covariance_root(std::move(covariance));
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (has_root(i)) {
      estimate.inputs[i].root = root.middleRows(place_in(unknowns, fit.fields().size() + firsts[i]),
                                                inputs[i].prior.size());
    }
  }
}

}  // namespace

SteadyEstimate posterior_estimate(const SteadyProblem& given, const FittedWalls& fitted) {
  const WallFit& fit = *fitted.fit;
  const Iterate& iterate = fit.iterate();
  const ResponseModel& model = iterate.model();
  SteadyEstimate result = estimate_from(iterate.problem(), model, iterate.now(),
                                        iterate.flux_factor(), reading_errors(iterate));
  result.laws = draft_with(given, iterate.inputs(), iterate.errors()).problem.laws;
  const std::vector<Index> firsts = first_unknowns(iterate.inputs());
  for (std::size_t i = 0; i < iterate.inputs().size(); ++i) {
    const InputSize& size = fit.prior().inputs[i];
    const std::vector<double> effects(size.size == 0 ? given.walls.size() : 0);
    result.inputs.push_back({iterate.errors().segment(firsts[i], firsts[i + 1] - firsts[i]),
                             size,
                             {},
                             effects,
                             effects});
  }

  const WallLaws laws = fit.laws();
  const Response mesh_error = model.discretisation_error(iterate.now());
  const WallJacobian jacobian(laws, &mesh_error);
  const ErrorPaths paths(fit, jacobian.sensitivity());
  set_wall_values(result.walls, fit, laws);
  for (std::size_t z = 0; z < model.zones().size(); z += zones_at_once) {
    add_zones(result, fit, laws, jacobian, paths, z,
              std::min(z + zones_at_once, model.zones().size()));
  }
  add_input_roots(result, fit, paths, jacobian.parameters());

  result.misfit = paths.misfit();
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
