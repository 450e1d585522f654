#include "inverse/steady/sink_method.hpp"

#include "inverse/steady/inputs/corrected_problem.hpp"
#include "inverse/steady/posterior_estimate.hpp"

namespace wallflux::inverse {
namespace {

/// Needless ripple of this share of the wall flux costs as much as one unit of noise.
constexpr double idle_share = 0.003;

/// A breach of the walls' laws by this share of their flux costs as much: they all but hold.
constexpr double breach_share = 1e-4;

/// The fit's cost as a function of the unknowns alone. For any sinks, the fields on the walls and
/// the errors of the inputs follow by least squares.
class SinkObjective {
 public:
  /// `laws` are those of the finished fit, and the iterate is that fit's without its sinks.
  SinkObjective(const SinkModel& sinks, const WallFit& fit, const WallLaws& laws,
                const Response& removed) {
    const Iterate& iterate = fit.iterate();
    const ResponseModel& model = sinks.model();
    const Index data = iterate.space().size();
    const Index shapes = model.shape_count();
    const Index free = std::ssize(fit.free());
    const auto traces = sinks.unknowns().traces(iterate.observations());
    const Index unknowns = traces->columns;
    const WallJacobian jacobian(laws);
    const CondensedWalls& condensed = jacobian.condensed();
    const Index inputs = iterate.errors().size();
    Vector stiffness(shapes);
    for (std::size_t p = 0; p < model.pieces().size(); ++p) {
      stiffness.segment(model.pieces()[p].first_shape, model.pieces()[p].shapes.cols())
          .setConstant(1 / (breach_share * iterate.scales()[static_cast<Index>(p)]));
    }

    // Rows: the data, the laws and the prior. Columns: the changes of the free parameters.
    Matrix of_all = Matrix::Zero(data + shapes, fit.parameters().size());
    of_all.topRightCorner(data, inputs) = iterate.input_signal();
    of_all.bottomRows(shapes) = (-stiffness).asDiagonal() * jacobian.wanted();
    const Matrix whitener = fit.free_root().whiten(Matrix::Identity(free, free));
    Matrix of_parameters(data + shapes + free, free);
    of_parameters << of_all(Eigen::all, fit.free()), whitener;

    // The same rows for the unknowns, and last their targets.
    Matrix given = Matrix::Zero(of_parameters.rows(), unknowns + 1);
    given.topRows(data) << iterate.space().reduce(*traces), iterate.residual();
    for (std::size_t z = 0; z < model.zones().size(); ++z) {
      const Zone& zone = model.zones()[z];
      for (const BlockRow& part : {condensed.near_imbalance(z, traces->zones[z]),
                                   condensed.far_imbalance(z, traces->zones[z])}) {
        given(Eigen::seqN(data + zone.first_shape, zone.shapes), part.columns) = part.values;
      }
    }
    given.col(unknowns).segment(data, shapes) =
        condensed.imbalance(removed) + model.project(laws.defect());
    given.middleRows(data, shapes) = stiffness.asDiagonal() * given.middleRows(data, shapes);
    given.col(unknowns).tail(free) = -whitener * Vector(fit.parameters()(fit.free()));

    const Qr parts = qr(std::move(of_parameters));
    const Matrix along = parts.q.transpose() * given;
    given.noalias() -= parts.q * along;
    following_ = solve_upper(parts.r, along);

    squares = {Matrix::Zero(given.rows() + unknowns, unknowns),
               Vector::Zero(given.rows() + unknowns)};
    squares.a.topRows(given.rows()) = given.leftCols(unknowns);
    squares.b.head(given.rows()) = given.col(unknowns);
    Index row = given.rows();
    for (std::size_t p = 0; p < model.pieces().size(); ++p) {
      const auto& [columns, idle] = sinks.idle()[p];
      squares.a(Eigen::seqN(row, idle.rows()), columns) =
          idle / (idle_share * iterate.scales()[static_cast<Index>(p)]);
      row += idle.rows();
    }
  }

  /// The change of the fit's free parameters that goes with these unknowns.
  Vector following(const Vector& unknowns) const {
    return following_.col(unknowns.size()) - following_.leftCols(unknowns.size()) * unknowns;
  }

  LeastSquares squares;

 private:
  Matrix following_;
};

}  // namespace

void bound_strengths(LeastSquares& objective, const Sinks& sinks, const Vector& present) {
  if (std::isfinite(sinks.least_strength) || std::isfinite(sinks.greatest_strength)) {
    objective.lower = Vector::Constant(objective.a.cols(), -infinity);
    objective.upper = Vector::Constant(objective.a.cols(), infinity);
    objective.lower.head(present.size()) = sinks.least_strength - present.array();
    objective.upper.head(present.size()) = sinks.greatest_strength - present.array();
  }
}

SinkEstimate estimate_by_sinks(const SteadyProblem& problem, const UncertainInputs& inputs,
                               const Sinks& sinks, const OptimiserOptions& optimiser, Cache& cache,
                               Timing& timing) {
  std::weak_ptr<const SinkModel> last;
  const auto model_of = [&](const SteadyProblem& present,
                            const std::vector<bem::Condition>& conditions,
                            const ProblemDraft& draft) {
    require_held(present, conditions);
    Sinks placed = sinks;
    for (bem::Source& source : placed.sources) {
      source.point = moved(draft, source.point);
    }
    const auto made = model_for<SinkModel>(
        present, model_key(present, conditions, placed.sources), cache,
        [&] { return std::make_unique<SinkModel>(present, conditions, placed, timing, cache); });
    last = made;
    return std::shared_ptr<const ResponseModel>(made, &made->model());
  };
  // This fit chooses the prior, gives the bands and settles all that is not linear. Its strengths
  // are then taken out again, and the optimiser finds its own.
  const FittedWalls fitted = fit_in_passes(problem, inputs, model_of);
  const std::shared_ptr<const SinkModel> model = last.lock();
  Iterate& iterate = *fitted.iterate;
  WallFit& fit = *fitted.fit;
  const WallLaws laws = fit.laws();
  const Response removed = model->model().generators().mixed(iterate.amplitudes());
  iterate.move_generators(-iterate.amplitudes());

  SinkObjective objective(*model, fit, laws, removed);
  bound_strengths(objective.squares, sinks, -iterate.now().fields.strengths);
  Optimum optimum = minimise(objective.squares, optimiser);
  iterate.add(model->unknowns().mixed(optimum.x));
  Vector step = Vector::Zero(fit.parameters().size());
  step(fit.free()) = objective.following(optimum.x);
  fit.move(step);

  SinkEstimate result{posterior_estimate(problem, fitted), std::move(optimum)};
  result.estimate.parameters += objective.squares.a.cols() - fit.fields().size();
  return result;
}

}  // namespace wallflux::inverse
