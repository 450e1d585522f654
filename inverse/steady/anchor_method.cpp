#include "inverse/steady/anchor_method.hpp"

#include <algorithm>

#include "inverse/steady/blunders.hpp"
#include "mesh/surface/curve.hpp"

namespace wallflux::inverse {
namespace {

struct Anchors {
  std::vector<Vec3> points;
  Matrix cardinal;  ///< The flux on the wall rows for a unit value at each anchor.
  Matrix uneven;    ///< I - P: what a polynomial fit leaves of the anchors' values.
};

Matrix cones(const std::vector<Vec3>& at, const std::vector<Vec3>& anchors) {
  return Matrix::NullaryExpr(std::ssize(at), std::ssize(anchors),
                             [&](Index i, Index j) { return distance(at[i], anchors[j]); });
}

void add_anchors(Anchors& all, const bem::Boundary& boundary, const ResponseModel& model,
                 const WallPiece& piece, const AnchorOptions& options) {
  const mesh::Curve curve =
      mesh::curves_of(boundary.mesh(), boundary.patches(), piece.elements).front();
  const int count = std::max(2, std::min(options.count, static_cast<int>(piece.rows / 2)));
  std::vector<Vec3> anchors;
  Matrix trend(count, curve.closed ? 2 * options.degree + 1 : options.degree + 1);
  for (int a = 0; a < count; ++a) {
    const double fraction = 1.0 * a / (curve.closed ? count : count - 1);
    const double arc = fraction * curve.length();
    const std::size_t k = std::upper_bound(curve.starts.begin() + 1, curve.starts.end() - 1, arc) -
                          curve.starts.begin() - 1;
    const double u = 2 * (arc - curve.starts[k]) / (curve.starts[k + 1] - curve.starts[k]) - 1;
    anchors.push_back(boundary.patches()[curve.elements[k]].point({u, 0}));
    for (int term = 0; term < trend.cols(); ++term) {
      const int wave = (term + 1) / 2;
      trend(a, term) = curve.closed ? std::cos(2 * pi * wave * fraction - term % 2 * pi / 2)
                                    : std::pow(2 * fraction - 1, term);
    }
  }
  std::vector<Vec3> nodes;
  for (Index i = 0; i < piece.rows; ++i) {
    nodes.push_back(boundary.nodes()[model.wall_nodes()[piece.first_row + i]].point);
  }
  const Index first = std::ssize(all.points);
  const Matrix identity = Matrix::Identity(count, count);
  all.points.insert(all.points.end(), anchors.begin(), anchors.end());
  all.cardinal.conservativeResizeLike(Matrix::Zero(std::ssize(model.wall_nodes()), first + count));
  all.cardinal.block(piece.first_row, first, piece.rows, count) =
      cones(nodes, anchors) * solve(cones(anchors, anchors), identity);
  all.uneven.conservativeResizeLike(Matrix::Zero(first + count, first + count));
  all.uneven.bottomRightCorner(count, count) = identity - trend * least_squares(trend, identity);
}

/// |signal x - data|^2 + weight^2 |uneven x|^2, which has the minimum of equation 6.5 for one beta.
LeastSquares objective_at(const Matrix& signal, const Vector& data, const Matrix& uneven,
                          double weight) {
  LeastSquares objective{Matrix(signal.rows() + uneven.rows(), signal.cols())};
  objective.a << signal, weight * uneven;
  objective.b = Vector::Zero(objective.a.rows());
  objective.b.head(data.size()) = data;
  return objective;
}

/// The place of greatest curvature on the curve of ln misfit and ln roughness, if the curve goes
/// on to lean more to the level than to the upright.
std::optional<std::size_t> corner_of(const LCurve& curve) {
  const auto step = [&](std::size_t i) {
    return Vec3{std::log(curve.misfit[i + 1] / curve.misfit[i]),
                std::log(curve.roughness[i + 1] / curve.roughness[i])};
  };
  std::size_t corner = 0;
  double sharpest = 0;
  for (std::size_t i = 1; i + 1 < curve.misfit.size(); ++i) {
    const Vec3 before = step(i - 1);
    const Vec3 after = step(i);
    if (const double curvature =
            cross(normalised(before), normalised(after)).z / norm(before + after);
        curvature > sharpest) {
      sharpest = curvature;
      corner = i;
    }
    if (corner > 0 && after.x > -after.y) {
      return corner;
    }
  }
  return std::nullopt;
}

}  // namespace

AnchorEstimate estimate_by_anchors(const SteadyProblem& problem, const AnchorOptions& options,
                                   const OptimiserOptions& optimiser, Timing& timing) {
  const std::vector<bem::Condition> conditions = conditions_for(problem);
  require_held(problem, conditions);
  ResponseModel model(problem, conditions, {}, timing);
  model.generate_modes(problem);
  const UncertainInputs none;
  Iterate iterate(problem, model, none);
  Anchors anchors;
  for (const WallPiece& piece : model.pieces()) {
    add_anchors(anchors, *problem.boundary, model, piece, options);
  }
  const Response response = model.respond(model.as_data(anchors.cardinal));
  const Matrix signal = iterate.signal(response);
  const auto count = static_cast<double>(signal.cols());
  const auto points = static_cast<double>(signal.rows() + iterate.space().span().freedom());
  const double unexplained = iterate.space().span().unexplained(iterate.residual_rows());
  // What noise may give: the mean of its sum of squares and three standard deviations.
  const double allowed = static_cast<double>(signal.rows()) + 3 * std::sqrt(2 * signal.rows());
  iterate.move_generators(-iterate.amplitudes());

  AnchorEstimate result{.anchors = anchors.points};
  Vector& values = result.anchor_flux = Vector::Zero(signal.cols());
  for (int pass = 0; pass < 30; ++pass) {  // More than one only for a law that is not linear.
    const Vector data = iterate.residual() + signal * values;
    // Roughness from 100 times the wall's flux down to a thousandth of it costs one unit of noise.
    std::vector<double> weights;
    LCurve& curve = result.curve = {};
    for (double decade = -2; decade <= 3.01; decade += 0.1) {
      weights.push_back(std::pow(10, decade) / iterate.scales().mean());
      const LeastSquares trial = objective_at(signal, data, anchors.uneven, weights.back());
      const Vector x = least_squares(trial.a, trial.b);
      const double squares = (signal * x - data).squaredNorm();
      const double misfit = std::sqrt(squares + unexplained);
      const double roughness = (anchors.uneven * x).norm();
      curve.misfit.push_back(misfit / std::sqrt(points));
      curve.roughness.push_back(roughness / std::sqrt(count));
      curve.beta.push_back(square(weights.back()) * roughness / misfit * std::sqrt(count / points));
      if (std::isnan(options.beta) ? squares <= allowed : curve.beta.back() <= options.beta) {
        curve.chosen = weights.size() - 1;
      }
    }
    const std::optional<std::size_t> corner = corner_of(curve);
    curve.has_corner = corner.has_value();
    if (std::isnan(options.beta)) {
      curve.chosen = corner.value_or(curve.chosen);
    }
    result.optimum =
        minimise(objective_at(signal, data, anchors.uneven, weights[curve.chosen]), optimiser);
    iterate.add(response.mixed(result.optimum.x - values));
    values = result.optimum.x;
    if (iterate.settle() < 1e-3) {
      break;
    }
  }
  result.estimate = estimate_from(problem, model, iterate.now());
  result.estimate.parameters = signal.cols();
  result.estimate.suggested_conductivity = suggested_conductivity(iterate);
  result.estimate.model_error = iterate.space().model_error();
  return result;
}

}  // namespace wallflux::inverse
