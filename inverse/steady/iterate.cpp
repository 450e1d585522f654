#include "inverse/steady/iterate.hpp"

#include <algorithm>

#include "inverse/common/posterior.hpp"
#include "inverse/steady/blunders.hpp"
#include "inverse/steady/imposed_noise.hpp"

namespace wallflux::inverse {
namespace {

constexpr int most_settlings = 30;
/// The data space holds what the inputs would do at this many times their stated or typical size,
/// since the data may ask for that much.
constexpr double generous_error = 10;
/// In the first fit, a piece's flux may differ from the common one by this many times that.
constexpr double level_spread = 3;
/// A blocked passage is scaled by this share of the mean flux, so that its prior is not empty.
constexpr double least_scale = 0.2;
/// Too weak to matter beside any real condition.
constexpr double trace_biot = 1e-7;

/// By entry, at the nodes: the combinations of an input's independent errors that the data feel
/// most.
std::map<std::size_t, Matrix> felt_errors(const SteadyProblem& problem,
                                          const Observations& observations, const DataSpace& space,
                                          const UncertainInput& input) {
  std::map<std::size_t, Matrix> errors;
  Matrix covariance = Matrix::Zero(space.size(), space.size());
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    const std::vector<int> nodes = problem.nodes_of(problem.measured[m]);
    errors[m] = Vector(input.envelope(nodes)).asDiagonal() *
                Matrix(observations.errors_transposed(m, space.weights())(nodes, Eigen::all));
    covariance.noalias() += errors[m].transpose() * errors[m];
  }
  const SymmetricEigen parts = symmetric_eigen(std::move(covariance));
  const Index count =
      std::min((parts.values.array() > 1e-12 * parts.values[0]).count(), input.prior.size());
  const Matrix combinations = parts.vectors.leftCols(count) *
                              parts.values.head(count).cwiseSqrt().cwiseInverse().asDiagonal();
  for (auto& [m, own] : errors) {
    const std::vector<int> nodes = problem.nodes_of(problem.measured[m]);
    Matrix on_boundary = Matrix::Zero(problem.boundary->size(), input.prior.size());
    on_boundary(nodes, Eigen::seqN(0, count)) =
        Vector(input.envelope(nodes)).asDiagonal() * Matrix(own * combinations);
    own = std::move(on_boundary);
  }
  return errors;
}

}  // namespace

Iterate::Iterate(const SteadyProblem& problem, const ResponseModel& model,
                 const UncertainInputs& inputs, const Earlier* earlier)
    : problem_(problem),
      model_(model),
      inputs_(inputs),
      observations_(problem, model.solver()),
      point_{model.respond(known_data(problem, model.solver().conditions()),
                           problem.known_strengths()),
             Vector::Zero(model.generators().columns())},
      input_response_{.data = Matrix(problem.boundary->size(), 0),
                      .reading_rows = Matrix(observations_.size(), 0)} {
  for (int node = 0; node < problem.boundary->size(); ++node) {
    if (!problem.laws[node].is_linear(problem.material)) {
      nonlinear_nodes_.push_back(node);
    }
  }
  const Matrix generator_rows = observations_.predict(model.generators().fields);
  fit_levels(generator_rows);
  for (int pass = 0; pass < most_settlings && settle() > settled_kelvins; ++pass) {
    fit_levels(generator_rows);
  }

  const std::vector<Index> firsts = first_unknowns(inputs);
  Matrix signals(observations_.size(), generator_rows.cols() + firsts.back());
  for (std::size_t p = 0; p < model.pieces().size(); ++p) {
    const WallPiece& piece = model.pieces()[p];
    signals.middleCols(piece.first_shape, piece.shapes.cols()) =
        scales_[static_cast<Index>(p)] *
        generator_rows.middleCols(piece.first_shape, piece.shapes.cols());
  }
  const Vector foreseen = foreseen_error(problem, observations_, model, now());
  NodalSolution at;
  if (earlier != nullptr) {
    at = earlier->solution;
  } else {
    const SignalSpan of_walls(signals.leftCols(generator_rows.cols()),
                              Vector::Ones(signals.rows()));
    check_flux_sign(*this, of_walls);
    at = denoised(of_walls.outside(residual_rows()), foreseen);
  }
  input_response_ = respond_to_inputs(problem, model, observations_, inputs, at);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].expected != 0) {
      add(input_response_.response.mixed(inputs[i].expected *
                                         Vector::Unit(firsts.back(), firsts[i])));
    }
  }
  point_.errors = applied_ = earlier != nullptr ? earlier->applied : Vector::Zero(firsts.back());
  Matrix input_rows =
      observations_.predict(input_response_.response.fields) + input_response_.reading_rows;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const InputPrior& prior = inputs[i].prior;
    const double size = generous_error * std::max(prior.typical, prior.stated.value_or(0));
    signals.middleCols(generator_rows.cols() + firsts[i], prior.size()) =
        input_rows.middleCols(firsts[i], prior.size()) * (size * prior.mean_shape()).asDiagonal();
  }
  space_.emplace(problem, model.solver(), observations_, signals, residual_rows(), foreseen);
  generator_signal_ = space_->reduce(generator_rows);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].envelope.size() > 0) {
      auto rows = input_response_.reading_rows.middleCols(firsts[i], inputs[i].prior.size());
      input_response_.columns[i].readings = felt_errors(problem, observations_, *space_, inputs[i]);
      for (const auto& [m, errors] : input_response_.columns[i].readings) {
        observations_.add_errors(m, errors, rows);
      }
      input_rows.middleCols(firsts[i], rows.cols()) = rows;
    }
  }
  input_signal_ = space_->reduce(input_rows);
}

NodalSolution Iterate::denoised(const Vector& residual, const Vector& model_errors) const {
  Response solution = now();
  const bem::Fields correction = ImposedNoise(problem_, model_.solver(), observations_)
                                     .likeliest_correction(residual, model_errors);
  solution.fields.potential += correction.potential;
  solution.fields.flux += correction.flux;
  solution.fields.interior += correction.interior;
  return nodal_solution(problem_, model_, solution, flux_factor());
}

Vector Iterate::residual_rows() const {
  return observations_.readings() - observations_.predict(now().fields) -
         input_response_.reading_rows * unapplied();
}

Matrix Iterate::signal(const Response& response) const {
  return space_->reduce(observations_.predict(response.fields));
}

void Iterate::fit_levels(const Matrix& generator_rows) {
  // The generators that first take the flux off the walls, and then put a level on each piece.
  const std::vector<WallPiece>& pieces = model_.pieces();
  const Index count = std::ssize(pieces);
  Matrix wanted = Matrix::Zero(generator_rows.cols(), count + 1);
  for (Index p = 0; p < count; ++p) {
    wanted(pieces[p].first_shape, p) = 1;
  }
  wanted.col(count) = -model_.project(now().wall_flux);
  // Where nothing else holds the temperature, a flux alone cannot be imposed; the slight
  // conductance added here then fixes the level.
  const Response& generators = model_.generators();
  const Matrix amplitudes =
      solve(model_.project(generators.wall_flux -
                           trace_biot / problem_.boundary->extent() * generators.wall_potential),
            wanted);
  const Matrix rows = generator_rows * amplitudes;
  const Vector data = residual_rows() - rows.col(count);

  // Pieces that the data barely see keep the level that is common to all.
  const Vector common_rows = rows.leftCols(count).rowwise().sum();
  const double common = common_rows.dot(data) / std::max(common_rows.squaredNorm(), 1e-300);
  const Vector left = data - common * common_rows;
  const double scatter = std::max(1.0, left.norm() / std::sqrt(left.size()));
  const double spread =
      level_spread * std::abs(common) + 10 * scatter / (rows.leftCols(count).norm() + 1e-300);
  const Posterior fitted =
      posterior(rows.leftCols(count) / scatter, spread * Matrix::Identity(count, count));
  level_deviations_ = fitted.root.rowwise().norm();
  Vector levels = fitted.gain * left / scatter;
  levels.array() += common;
  scales_ = levels.cwiseAbs().cwiseMax(least_scale * levels.cwiseAbs().mean() + 1e-3 * spread);
  move_generators(amplitudes.col(count) + amplitudes.leftCols(count) * levels);
}

void Iterate::move_generators(const Vector& step) {
  add(model_.generators().mixed(step));
  point_.amplitudes += step;
}

void Iterate::move_inputs(const Vector& step) {
  add(input_response_.response.mixed(step));
  point_.errors += step;
}

double Iterate::settle(const Vector& extra_data) {
  if (nonlinear_nodes_.empty() && extra_data.size() == 0) {
    return 0;
  }
  Vector data = extra_data.size() > 0 ? extra_data : Vector::Zero(problem_.boundary->size());
  const Vector of_inputs = nonlinear_nodes_.empty() ? Vector() : input_response_.data * unapplied();
  for (const int node : nonlinear_nodes_) {
    const double temperature = problem_.material.temperature(now().fields.potential(node, 0));
    data[node] +=
        problem_.laws[node].outflow(temperature) - now().fields.flux(node, 0) + of_inputs[node];
  }
  const Response change = model_.respond(data);
  add(change);
  return change.fields.potential.lpNorm<Eigen::Infinity>() /
         problem_.material.conductivity()(problem_.material.temperature(0));
}

}  // namespace wallflux::inverse
