#include "inverse/steady/wall_laws.hpp"

#include <algorithm>

namespace wallflux::inverse {
namespace {

constexpr int most_rounds = 40;
/// A move of the generators is a Newton step, which leaves less than this share of itself.
constexpr double contraction = 0.01;
/// The flux that the shapes cannot carry varies too quickly to feed back much. It is damped by this
/// share of the Biot number of the finest shape, which is about the mean over all finer ones.
constexpr double rest_feedback = 0.7;

/// The data that put on a meshed wall what its shapes cannot carry of the defect.
Vector rest_of(const Iterate& iterate, const WallLaws& laws) {
  const ResponseModel& model = iterate.model();
  const bem::Boundary& boundary = *iterate.problem().boundary;
  Vector rest = laws.defect() - model.expand(model.project(laws.defect()));
  for (const WallPiece& piece : model.pieces()) {
    double extent = 0;  // In 2D a length, even where the wall is revolved.
    for (const int e : piece.elements) {
      extent += boundary.patches()[e].area();
    }
    const double share = extent / static_cast<double>(piece.shapes.cols());
    const double reach = (boundary.mesh().dimension == 2 ? share : std::sqrt(share)) / pi;
    for (Index row = piece.first_row; row < piece.first_row + piece.rows; ++row) {
      const bem::Node& node = boundary.nodes()[model.wall_nodes()[row]];
      rest[row] /= 1 + rest_feedback * reach * laws.by_potential()[row] /
                           iterate.problem().relative_conductivity(node.element);
    }
  }
  return model.as_data(rest);
}

}  // namespace

WallLaws::WallLaws(const Iterate& iterate, const WallFields& fields, const Vector& coefficients)
    : iterate_(iterate),
      fields_(fields),
      coefficients_(coefficients),
      inputs_(iterate.model().pieces().size()) {
  const SteadyProblem& problem = iterate.problem();
  const ResponseModel& model = iterate.model();
  for (const int node : model.wall_nodes()) {
    laws_.push_back(problem.wall_laws[node]);
  }
  Index first = 0;
  for (const UncertainInput& input : iterate.inputs()) {
    for (const int node : input.wall_nodes) {
      const Index row = model.row_of(node);
      input.change_wall(laws_[row], node, iterate.errors()[first]);
      // An input that is in a wall's law is so on the whole wall.
      const auto piece = std::ranges::lower_bound(model.pieces(), row, {}, &WallPiece::first_row);
      if (piece != model.pieces().end() && piece->first_row == row) {
        inputs_[piece - model.pieces().begin()].emplace_back(&input, first);
      }
    }
    first += input.prior.size();
  }

  const Vector values = fields.values(coefficients);
  temperature_ = iterate.now().wall_potential.col(0).unaryExpr(
      [&](double u) { return problem.material.temperature(u); });
  defect_ = -iterate.now().wall_flux;
  by_potential_ = by_value_ = Vector::Zero(values.size());
  for (std::size_t p = 0; p < fields.blocks().size(); ++p) {
    const WallPiece& piece = model.pieces()[p];
    for (Index row = piece.first_row; row < piece.first_row + piece.rows; ++row) {
      bem::Law& law = laws_[row];
      const double t = temperature_[row];
      if (fields.blocks()[p].logarithmic) {
        law.h = values[row];
        const double outside = law.outside(t);
        by_potential_[row] = law.slope(t) / problem.material.conductivity()(t);
        by_value_[row] =
            (outside - law.fluid_temperature) / (1 + law.resistance * law.outer_slope(outside));
      } else {
        law.flux = values[row];
        by_value_[row] = 1;
      }
      defect_[row] += law.outflow(t);
    }
  }
}

BlockRow WallLaws::direct_change(std::size_t piece) const {
  const ResponseModel& model = iterate_.model();
  const WallPiece& own = model.pieces()[piece];
  BlockRow change = fields_.derivatives(piece, coefficients_);
  change.values = by_value_.segment(own.first_row, own.rows).asDiagonal() * change.values;
  for (const auto& [input, unknown] : inputs_[piece]) {
    change.columns.push_back(fields_.size() + unknown);
    change.values.conservativeResize(Eigen::NoChange, std::ssize(change.columns));
    for (Index row = own.first_row; row < own.first_row + own.rows; ++row) {
      change.values(row - own.first_row, change.values.cols() - 1) =
          law_derivative(laws_[row], input->change_wall, model.wall_nodes()[row], temperature_[row],
                         input->prior.typical);
    }
  }
  return change;
}

bool meet_laws(Iterate& iterate, const WallFields& fields, const Vector& coefficients) {
  const ResponseModel& model = iterate.model();
  const SteadyProblem& problem = iterate.problem();
  const double conductivity = problem.material.conductivity()(problem.material.temperature(0));
  std::optional<CondensedWalls> condensed;
  for (int round = 0; round < most_rounds; ++round) {
    const WallLaws laws(iterate, fields, coefficients);
    const Vector before = iterate.now().wall_potential;
    if (!condensed || (laws.by_potential() - condensed->slopes()).norm() >
                          contraction / 4 * condensed->slopes().norm()) {
      condensed.emplace(laws.condensed());
    }
    iterate.move_generators(condensed->solve(model.project(laws.defect())));
    const double moved =
        (iterate.now().wall_potential - before).lpNorm<Eigen::Infinity>() / conductivity;
    const double settled = iterate.settle(
        model.walls_are_meshed() ? rest_of(iterate, WallLaws(iterate, fields, coefficients))
                                 : Vector());
    if (settled < settled_kelvins && moved < settled_kelvins / contraction) {
      return true;
    }
  }
  return false;
}

}  // namespace wallflux::inverse
