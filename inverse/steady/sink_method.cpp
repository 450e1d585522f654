#include "inverse/steady/sink_method.hpp"

#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {
namespace {

/// Needless ripple of this share of the wall flux costs as much as one unit of noise.
constexpr double idle_share = 0.003;

/// The objective in the changes of the unknowns and the nuisances from the state's.
LeastSquares objective_of(const State& state, const SinkModel& sinks, const WallFit& fit) {
  const Model& model = sinks.model();
  Response all = sinks.unknowns();
  all.append(state.nuisance_response());
  const Index count = all.columns();
  const Index nuisances = std::ssize(state.nuisances());

  // The fit's parameters, as a linear function of the unknowns and of 1.
  Matrix parameters = Matrix::Zero(fit.wall_parameters() + nuisances, count + 1);
  parameters.topLeftCorner(fit.wall_parameters(), count) = model.project(all.wall_flux);
  parameters.topRightCorner(fit.wall_parameters(), 1) = model.project(state.now().wall_flux);
  parameters.block(fit.wall_parameters(), count - nuisances, nuisances, nuisances).setIdentity();
  for (std::size_t p = 0; p < model.pieces().size(); ++p) {
    const WallPiece& piece = model.pieces()[p];
    parameters.middleRows(piece.first_shape, piece.shapes.cols()) /=
        state.scales()[static_cast<Index>(p)];
  }
  const Matrix roughness = solve_upper_transposed(fit.prior().root.transpose(), parameters);

  const Index data = state.space().size();
  const Index unknowns = count - nuisances;
  LeastSquares objective{Matrix::Zero(data + roughness.rows() + unknowns, count)};
  objective.a.topRows(data) << state.signal(sinks.unknowns()), state.nuisance_signal();
  objective.a.middleRows(data, roughness.rows()) = roughness.leftCols(count);
  Index row = data + roughness.rows();
  for (std::size_t p = 0; p < model.pieces().size(); ++p) {
    const Matrix& idle = sinks.idle()[p];
    objective.a.block(row, 0, idle.rows(), unknowns) =
        idle / (idle_share * state.scales()[static_cast<Index>(p)]);
    row += idle.rows();
  }
  objective.b = Vector::Zero(objective.a.rows());
  objective.b.head(data) = state.residual();
  objective.b.segment(data, roughness.rows()) = -roughness.col(count);
  return objective;
}

}  // namespace

void bound_strengths(LeastSquares& objective, const Sinks& sinks, const Vector& present) {
  if (std::isfinite(sinks.least_strength) || std::isfinite(sinks.greatest_strength)) {
    objective.lower = Vector::Constant(objective.a.cols(), -infinity);
    objective.upper = Vector::Constant(objective.a.cols(), infinity);
    objective.lower.head(present.size()) = sinks.least_strength - present.array();
    objective.upper.head(present.size()) = sinks.greatest_strength - present.array();
  }
}

SinkEstimate estimate_by_sinks(const SteadyProblem& problem, const Sinks& sinks,
                               const OptimiserOptions& optimiser, Cache& cache, Timing& timing) {
  const std::vector<bem::Condition> conditions = conditions_for(problem);
  require_held(problem, conditions);
  const auto model = cache.find_or_make<SinkModel>(
      model_key(problem, conditions, sinks.sources),
      [&] { return std::make_unique<SinkModel>(problem, conditions, sinks, timing); });

  // This fit chooses the prior, gives the bands and settles any nonlinear law. Its strengths are
  // then taken out again, and the optimiser finds its own.
  State state(problem, model->model());
  WallFit fit(state);
  fit.run();
  state.move_generators(-state.amplitudes());
  state.move_nuisances(-state.nuisance_values());

  LeastSquares objective = objective_of(state, *model, fit);
  bound_strengths(objective, sinks, -state.now().fields.strengths);
  Optimum optimum = minimise(objective, optimiser);
  state.add(model->unknowns().mixed(optimum.x.head(model->unknowns().columns())));
  state.move_nuisances(optimum.x.tail(std::ssize(state.nuisances())));
  SinkEstimate result{fit.estimate(), std::move(optimum)};
  result.estimate.parameters = objective.a.cols();
  return result;
}

}  // namespace wallflux::inverse
