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
      row_of_node_(iterate.problem().wall_boundary->size()) {
  const SteadyProblem& problem = iterate.problem();
  const ResponseModel& model = iterate.model();
  for (const int node : model.wall_nodes()) {
    row_of_node_[node] = std::ssize(laws_);
    laws_.push_back(problem.wall_laws[node]);
  }
  Index first = 0;
  for (const UncertainInput& input : iterate.inputs()) {
    for (const int node : input.wall_nodes) {
      input.change_wall(laws_[row_of_node_[node]], node, iterate.errors()[first]);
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

Matrix WallLaws::imbalance(const Response& response) const {
  return iterate_.model().project(response.wall_flux -
                                  by_potential_.asDiagonal() * response.wall_potential);
}

void WallLaws::differentiate_inputs(const std::function<void(Index, Index, double)>& add) const {
  Index unknown = 0;
  for (const UncertainInput& input : iterate_.inputs()) {
    for (const int node : input.wall_nodes) {
      const Index row = row_of_node_[node];
      add(row, unknown,
          law_derivative(laws_[row], input.change_wall, node, temperature_[row],
                         input.prior.typical));
    }
    unknown += input.prior.size();
  }
}

void WallLaws::add_direct_change(Matrix& on_rows) const {
  for (std::size_t p = 0; p < fields_.blocks().size(); ++p) {
    const WallPiece& piece = iterate_.model().pieces()[p];
    const WallFields::Block& block = fields_.blocks()[p];
    on_rows.block(piece.first_row, block.first, piece.rows, block.count) +=
        by_value_.segment(piece.first_row, piece.rows).asDiagonal() *
        fields_.derivatives(p, coefficients_);
  }
  differentiate_inputs([&](Index row, Index unknown, double derivative) {
    on_rows(row, fields_.size() + unknown) += derivative;
  });
}

Matrix WallLaws::direct_change() const {
  const ResponseModel& model = iterate_.model();
  Matrix change =
      Matrix::Zero(model.generators().columns(), fields_.size() + iterate_.errors().size());
  for (std::size_t p = 0; p < fields_.blocks().size(); ++p) {
    const WallPiece& piece = model.pieces()[p];
    const WallFields::Block& block = fields_.blocks()[p];
    const Vector weights =
        piece.field.weights().cwiseProduct(by_value_.segment(piece.first_row, piece.rows));
    const Matrix weighted = weights.asDiagonal() * fields_.derivatives(p, coefficients_);
    change.block(piece.first_shape, block.first, piece.shapes.cols(), block.count) =
        piece.shapes.transpose() * weighted;
  }
  std::map<Index, Vector> of_inputs;
  differentiate_inputs([&](Index row, Index unknown, double derivative) {
    of_inputs.try_emplace(unknown, Vector::Zero(defect_.size())).first->second[row] = derivative;
  });
  for (const auto& [unknown, on_rows] : of_inputs) {
    change.col(fields_.size() + unknown) = model.project(on_rows);
  }
  return change;
}

WallLaws::Jacobian WallLaws::jacobian(const Response* further) const {
  const Index inputs = iterate_.errors().size();
  Matrix wanted = direct_change();
  wanted.rightCols(inputs) -= imbalance(iterate_.input_response().response);
  if (further != nullptr) {
    wanted.conservativeResize(Eigen::NoChange, wanted.cols() + further->columns());
    wanted.rightCols(further->columns()) = -imbalance(*further);
  }
  Jacobian result{solve(imbalance(iterate_.model().generators()), std::move(wanted))};
  result.sensitivity = iterate_.generator_signal() * result.amplitudes;
  result.sensitivity.middleCols(fields_.size(), inputs) += iterate_.input_signal();
  if (further != nullptr) {
    result.sensitivity.rightCols(further->columns()) += iterate_.signal(*further);
  }
  return result;
}

bool meet_laws(Iterate& iterate, const WallFields& fields, const Vector& coefficients) {
  const ResponseModel& model = iterate.model();
  const SteadyProblem& problem = iterate.problem();
  const double conductivity = problem.material.conductivity()(problem.material.temperature(0));
  for (int round = 0; round < most_rounds; ++round) {
    const WallLaws laws(iterate, fields, coefficients);
    const Vector before = iterate.now().wall_potential;
    iterate.move_generators(
        solve(laws.imbalance(model.generators()), model.project(laws.defect())));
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
