#include "inverse/steady/iterate.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "inverse/steady/blunders.hpp"
#include "inverse/steady/felt_errors.hpp"
#include "inverse/steady/imposed_noise.hpp"

namespace wallflux::inverse {
namespace {

constexpr int most_settlings = 30;
/// The data space holds what the inputs would do at this many times their stated or typical size,
/// since the data may ask for that much.
constexpr double generous_error = 10;
/// On a panel the cost grows with the square of what it holds, and many holes bear out an error.
constexpr double generous_panel_error = 3;
/// In the first fit, a piece's flux may differ from the common one by this many times that.
constexpr double level_spread = 3;
/// A blocked passage is scaled by this share of the mean flux, so that its prior is not empty.
constexpr double least_scale = 0.2;
/// Too weak to matter beside any real condition.
constexpr double trace_biot = 1e-7;

/// For each shape: its greatest standard deviation under any prior of amplitude 1, and 1 for the
/// level.
Vector greatest_deviations(const WallPiece& piece) {
  Vector variances = Vector::Unit(piece.shapes.cols(), 0);
  for (const Matrix& covariance : piece.covariances) {
    variances = variances.cwiseMax(covariance.diagonal());
  }
  return variances.cwiseSqrt();
}

}  // namespace

Iterate::Iterate(const SteadyProblem& problem, const ResponseModel& model,
                 const UncertainInputs& inputs, const Earlier* earlier)
    : problem_(problem),
      model_(model),
      inputs_(inputs),
      observations_(problem, model.solver()),
      generated_(model, observations_),
      point_{model.respond(known_data(problem, model.solver().conditions()),
                           problem.known_strengths()),
             Vector::Zero(model.shape_count()), Vector(), Vector::Zero(problem.boundary->size()),
             Vector::Zero(observations_.size())} {
  for (int node = 0; node < problem.boundary->size(); ++node) {
    if (!problem.laws[node].is_linear(problem.material)) {
      nonlinear_nodes_.push_back(node);
    }
  }
  fit_levels();
  for (int pass = 0; pass < most_settlings && settle() > settled_kelvins; ++pass) {
    fit_levels();
  }

  const Vector foreseen = foreseen_error(problem, observations_, model, now());
  NodalSolution at;
  if (earlier != nullptr) {
    at = earlier->solution;
  } else {
    const SignalSpan of_walls(generous_signals(), Vector::Ones(observations_.size()));
    check_flux_sign(*this, of_walls);
    at = denoised(of_walls.outside(residual_rows()), foreseen);
  }
  InputResponse& response = input_response_.emplace(problem, model, observations_, inputs, at);
  const std::vector<Index> firsts = first_unknowns(inputs);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].expected != 0) {
      add(response.respond(inputs[i].expected * Vector::Unit(firsts.back(), firsts[i])));
    }
  }
  point_.errors = applied_ = earlier != nullptr ? earlier->applied : Vector::Zero(firsts.back());
  conductivity_ = response.conductivity();
  space_.emplace(problem, model, observations_, generous_signals(), residual_rows(), foreseen);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (inputs[i].envelope.size() > 0) {
      response.set_readings(i, felt_errors(problem, observations_, *space_, inputs[i]));
    }
  }
  generator_signal_ = space_->reduce(*generated_.traces);
  input_signal_ = space_->reduce(response.traces());
}

std::vector<OnRows> Iterate::generous_signals() const {
  Vector of_shapes(model_.shape_count());
  for (Index p = 0; const WallPiece& piece : model_.pieces()) {
    auto sizes = of_shapes.segment(piece.first_shape, piece.shapes.cols());
    sizes.setConstant(scales_[p++]);
    if (model_.zones().size() > 1) {
      sizes.array() *= greatest_deviations(piece).array();
    }
  }
  const std::vector<Index> firsts = first_unknowns(inputs_);
  Vector of_inputs(firsts.back());
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const InputPrior& prior = inputs_[i].prior;
    of_inputs.segment(firsts[i], prior.size()) =
        (model_.zones().size() > 1 ? generous_panel_error : generous_error) *
        std::max(prior.typical, prior.stated.value_or(0)) * prior.mean_shape();
  }
  std::vector<OnRows> signals(model_.zones().size());
  parallel_for(std::ssize(signals), [&](long z) {
    const auto append = [&](const Traces& traces, const Vector& sizes) {
      const auto& [columns, values] = traces.zones[z].readings;
      Matrix& all = signals[z].values;
      all.conservativeResize(values.rows(), all.cols() + values.cols());
      all.rightCols(values.cols()) = values * Vector(sizes(columns)).asDiagonal();
    };
    signals[z].rows = generated_.traces->zones[z].observed;
    append(*generated_.traces, of_shapes);
    if (input_response_) {
      append(input_response_->traces(), of_inputs);
    }
  });
  return signals;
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
  return observations_.readings() - observations_.predict(now().fields) - point_.input_rows;
}

Matrix Iterate::signal(const Response& response) const {
  return space_->reduce(observations_.predict(response.fields));
}

void Iterate::fit_levels() {
  // The generators that first take the flux off the walls, and then put a level on each piece.
  const std::vector<WallPiece>& pieces = model_.pieces();
  const Index count = std::ssize(pieces);
  Matrix wanted = Matrix::Zero(model_.shape_count(), count + 1);
  for (Index p = 0; p < count; ++p) {
    wanted(pieces[p].first_shape, p) = 1;
  }
  wanted.col(count) = -model_.project(now().wall_flux);
  // Where nothing else holds the temperature, a flux alone cannot be imposed; the slight
  // conductance added here then fixes the level.
  const Vector slopes =
      Vector::Constant(now().wall_flux.rows(), trace_biot / problem_.boundary->extent());
  const Matrix amplitudes = CondensedWalls(model_, generated_, slopes).solve(wanted);
  const Matrix rows = generated_.traces->readings(amplitudes);
  const Vector data = residual_rows() - rows.col(count);

  // Pieces that the data barely see keep the level that is common to all.
  const Vector common_rows = rows.leftCols(count).rowwise().sum();
  const double common = common_rows.dot(data) / std::max(common_rows.squaredNorm(), 1e-300);
  const Vector left = data - common * common_rows;
  const double scatter = std::max(1.0, left.norm() / std::sqrt(left.size()));
  const double spread =
      level_spread * std::abs(common) + 10 * scatter / (rows.leftCols(count).norm() + 1e-300);
  Matrix precision = inner_products(rows.leftCols(count)) / square(scatter);
  precision.diagonal().array() += 1 / square(spread) + 1e-14 * precision.diagonal().maxCoeff();
  const Matrix covariance = solve(std::move(precision), Matrix::Identity(count, count));
  level_deviations_ = covariance.diagonal().cwiseSqrt();
  Vector levels = covariance * Vector(rows.leftCols(count).transpose() * left) / square(scatter);
  levels.array() += common;
  scales_ = levels.cwiseAbs().cwiseMax(least_scale * levels.cwiseAbs().mean() + 1e-3 * spread);
  move_generators(amplitudes.col(count) + amplitudes.leftCols(count) * levels);
}

void Iterate::move_generators(const Vector& step) {
  add(model_.generators().mixed(step));
  point_.amplitudes += step;
}

void Iterate::move_inputs(const Vector& step) {
  if (step.isZero(0)) {
    return;
  }
  add(input_response_->respond(step));
  point_.errors += step;
  point_.input_rows += input_response_->reading_rows(step);
  if (!nonlinear_nodes_.empty()) {
    point_.input_data += input_response_->data(step);
  }
}

double Iterate::settle(const Vector& extra_data) {
  if (nonlinear_nodes_.empty() && extra_data.size() == 0) {
    return 0;
  }
  Vector data = extra_data.size() > 0 ? extra_data : Vector::Zero(problem_.boundary->size());
  for (const int node : nonlinear_nodes_) {
    const double temperature = problem_.material.temperature(now().fields.potential(node, 0));
    data[node] += problem_.laws[node].outflow(temperature) - now().fields.flux(node, 0) +
                  point_.input_data[node];
  }
  const Response change = model_.respond(data);
  add(change);
  return change.fields.potential.lpNorm<Eigen::Infinity>() /
         problem_.material.conductivity()(problem_.material.temperature(0));
}

}  // namespace wallflux::inverse
