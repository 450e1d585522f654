#include "inverse/steady/sink_method.hpp"

#include <algorithm>

#include "inverse/steady/wall_fit.hpp"

namespace wallflux::inverse {
namespace {

constexpr int cap_degree = 4;
/// Combinations of sinks and caps that move the wall flux by less than this share of what the
/// strongest does would need huge strengths, which the boundary elements cannot follow.
constexpr double weakest_combination = 1e-3;

/// Polynomials of up to `degree` at a cap's nodes, orthonormal over it: (nodes, polynomials).
Matrix cap_polynomials(const bem::Boundary& boundary, const std::vector<int>& nodes, int degree) {
  Matrix offsets(nodes.size(), 3);
  Vector roots(nodes.size());
  for (Index i = 0; i < roots.size(); ++i) {
    const bem::Node& node = boundary.nodes()[nodes[i]];
    offsets.row(i) << node.point.x, node.point.y, node.point.z;
    roots[i] = std::sqrt(std::abs(node.area));
  }
  offsets.rowwise() -= offsets.colwise().mean().eval();
  Matrix plane = offsets * symmetric_eigen(offsets.transpose() * offsets).vectors.leftCols(2);
  plane *= (plane.cwiseAbs().colwise().maxCoeff().array() + 1e-300).inverse().matrix().asDiagonal();
  Matrix powers(roots.size(), 0);
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= (boundary.mesh().dimension == 3 ? degree - i : 0); ++j) {
      powers.conservativeResize(Eigen::NoChange, powers.cols() + 1);
      powers.rightCols(1) =
          roots.array() * plane.col(0).array().pow(i) * plane.col(1).array().pow(j);
    }
  }
  const Svd parts = svd(std::move(powers));
  const Index rank = (parts.values.array() > 1e-6 * parts.values[0]).count();
  return roots.cwiseInverse().asDiagonal() * parts.left.leftCols(rank) / roots.norm();
}

/// A Model whose generators are the useful combinations of the unknowns: sinks, then caps.
struct SinkModel {
  Model model;
  Response unknowns;
  /// What is left of the unknowns once those combinations are taken out, in units of wall flux,
  /// with the piece that each row belongs to.
  Matrix idle;
  std::vector<std::size_t> idle_pieces;

  SinkModel(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions,
            const Sinks& sinks, Timing& timing)
      : model(problem, conditions, sinks.sources, timing) {
    const bem::Boundary& boundary = *problem.boundary;
    const Index count = std::ssize(sinks.sources);
    std::vector<std::pair<int, int>> owners;  // wall and body
    for (Index s = 0; s < count; ++s) {
      owners.emplace_back(sinks.walls[s], sinks.sources[s].body);
    }
    const int most_shapes = 2 * shapes_per_piece(boundary.mesh().dimension, model.pieces().size());
    Matrix data = Matrix::Zero(boundary.size(), count);
    for (const Sinks::Cap& cap : sinks.caps) {
      const std::vector<int> nodes = boundary.nodes_of(cap.elements);
      const bool crowded = boundary.mesh().dimension == 3 && most_shapes < 150;
      const Matrix polynomials = cap_polynomials(boundary, nodes, crowded ? 2 : cap_degree);
      data.conservativeResizeLike(Matrix::Zero(data.rows(), data.cols() + polynomials.cols()));
      data(nodes, Eigen::lastN(polynomials.cols())) = polynomials;
      owners.resize(data.cols(), {cap.wall, boundary.body_of(nodes.front())});
    }
    unknowns = model.respond(data, -Matrix::Identity(count, data.cols()));
    combine(problem, owners);
  }

  void combine(const SteadyProblem& problem, const std::vector<std::pair<int, int>>& owners) {
    const Index count = unknowns.columns();
    std::vector<Matrix> shapes;
    Matrix mixing(count, 0);
    idle.resize(0, count);
    for (const WallPiece& piece : model.pieces()) {
      const std::pair owner(piece.wall,
                            problem.wall_boundary->mesh().elements[piece.elements[0]].body);
      std::vector<Index> own;
      for (Index k = 0; k < count; ++k) {
        if (owners[k] == owner) {
          own.push_back(k);
        }
      }
      const Vector roots = piece.field.weights().cwiseSqrt();
      Matrix flux =
          roots.asDiagonal() * unknowns.wall_flux(Eigen::seqN(piece.first_row, piece.rows), own);
      const Vector sizes = flux.colwise().norm();
      const Svd parts = svd(flux * sizes.cwiseInverse().asDiagonal());
      const Index rank =
          std::min((parts.values.array() > weakest_combination * parts.values[0]).count(),
                   std::max<Index>(1, piece.rows / 2));
      // Turned so that the first shape is the one closest to uniform.
      Matrix turn = Matrix::Identity(rank, rank).rowwise().reverse();
      turn.col(0) = parts.left.leftCols(rank).transpose() * roots;
      const double sign = turn.col(0).dot(qr(turn).q.col(0)) < 0 ? -1 : 1;
      turn = sign * qr(turn).q;
      shapes.emplace_back(roots.cwiseInverse().asDiagonal() * (parts.left.leftCols(rank) * turn));
      const Matrix useful = parts.right.leftCols(rank);
      mixing.conservativeResizeLike(Matrix::Zero(count, mixing.cols() + rank));
      mixing(own, Eigen::lastN(rank)) = sizes.cwiseInverse().asDiagonal() * useful *
                                        parts.values.head(rank).cwiseInverse().asDiagonal() * turn;
      const Index size = std::ssize(own);
      idle.conservativeResizeLike(Matrix::Zero(idle.rows() + size, count));
      idle(Eigen::lastN(size), own) =
          (Matrix::Identity(size, size) - useful * useful.transpose()) * sizes.asDiagonal();
      idle_pieces.resize(idle.rows(), shapes.size() - 1);
    }
    model.set_generators(std::move(shapes), unknowns.mixed(mixing));
  }
};

/// The objective in the unknowns and the nuisances, measured from a state in which all are zero.
LeastSquares objective_of(const State& state, const SinkModel& sinks, const WallFit& fit) {
  const Model& model = sinks.model;
  Response all = sinks.unknowns;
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
  LeastSquares objective{Matrix::Zero(data + roughness.rows() + sinks.idle.rows(), count)};
  objective.a.topRows(data) << state.signal(sinks.unknowns), state.nuisance_signal();
  objective.a.middleRows(data, roughness.rows()) = roughness.leftCols(count);
  for (Index row = 0; row < sinks.idle.rows(); ++row) {
    objective.a.row(data + roughness.rows() + row).head(sinks.idle.cols()) =
        100 * sinks.idle.row(row) / state.scales()[static_cast<Index>(sinks.idle_pieces[row])];
  }
  objective.b = Vector::Zero(objective.a.rows());
  objective.b.head(data) = state.residual();
  objective.b.segment(data, roughness.rows()) = -roughness.col(count);
  return objective;
}

}  // namespace

void bound_strengths(LeastSquares& objective, const Sinks& sinks) {
  if (std::isfinite(sinks.least_strength) || std::isfinite(sinks.greatest_strength)) {
    objective.lower = Vector::Constant(objective.a.cols(), -infinity);
    objective.upper = Vector::Constant(objective.a.cols(), infinity);
    objective.lower.head(std::ssize(sinks.sources)).setConstant(sinks.least_strength);
    objective.upper.head(std::ssize(sinks.sources)).setConstant(sinks.greatest_strength);
  }
}

SinkEstimate estimate_by_sinks(const SteadyProblem& problem, const Sinks& sinks,
                               const OptimiserOptions& optimiser, Cache& cache, Timing& timing) {
  std::vector<bem::Condition> conditions = conditions_for(problem);
  if (bem::floating_body(*problem.boundary, conditions) >= 0) {
    for (const Sinks::Cap& cap : sinks.caps) {
      for (const int node : problem.boundary->nodes_of(cap.elements)) {
        conditions[node].robin = 1 / problem.boundary->extent();
      }
    }
  }
  const auto model = cache.find_or_make<SinkModel>(
      model_key(problem, conditions, sinks.sources),
      [&] { return std::make_unique<SinkModel>(problem, conditions, sinks, timing); });

  // This fit chooses the prior, gives the bands and settles any nonlinear law. Its strengths are
  // then taken out again, and the optimiser finds its own.
  State state(problem, model->model);
  WallFit fit(state);
  fit.run();
  state.move_generators(-state.amplitudes());
  state.move_nuisances(-state.nuisance_values());

  LeastSquares objective = objective_of(state, *model, fit);
  bound_strengths(objective, sinks);
  Optimum optimum = minimise(objective, optimiser);
  state.add(model->unknowns.mixed(optimum.x.head(model->unknowns.columns())));
  state.move_nuisances(optimum.x.tail(std::ssize(state.nuisances())));
  SinkEstimate result{fit.estimate(), std::move(optimum)};
  result.estimate.parameters = objective.a.cols();
  return result;
}

}  // namespace wallflux::inverse
