#include "inverse/steady/wall_quantities.hpp"

namespace wallflux::inverse {
namespace {

/// The share of the sinks' coarsest ripple that counts as error. The calibration benchmark checks
/// it.
constexpr double ripple_share = 0.5;

/// The sinks cannot make the finer modes that the prior expects, and their coarsest ripple is not
/// in the real wall and not quite hidden from the data.
void add_unresolved(WallEstimate& walls, const WallFit& fit) {
  const Iterate& iterate = fit.iterate();
  const Vector shares = fit.prior().choice.shares + fit.prior().choice.shared_shares;
  walls.flux.unresolved = walls.coefficient.unresolved = Vector(walls.flux.value.size());
  for (const WallPiece& piece : iterate.model().pieces()) {
    const auto rows = Eigen::seqN(piece.first_row, piece.rows);
    const Vector& weights = piece.field.weights();
    const Vector flux = iterate.now().wall_flux(rows, 0);
    const double size = std::sqrt(weights.dot(flux.cwiseAbs2()) + 1e-300);
    const double ripple =
        ripple_share * (piece.finer_modes.transpose() * weights.cwiseProduct(flux)).norm() / size;
    const double share = iterate.problem().walls[piece.wall].uniform
                             ? 0
                             : std::sqrt(square(ripple) + shares.dot(piece.finer_variances));
    walls.flux.unresolved(rows).setConstant(share * size);
    walls.coefficient.unresolved(rows).setConstant(share *
                                                   weights.dot(walls.coefficient.value(rows)));
  }
}

/// The ripples of the sinks' flux and temperature each average out, but their product does not. It
/// stands to the heat times the wall's excess temperature as the error of h stands to h.
void add_ripple_bias(WallEstimate& walls, const Iterate& iterate, const WallLaws& laws) {
  const ResponseModel& model = iterate.model();
  const Response& now = iterate.now();
  const Vector flux = now.wall_flux - model.expand(model.project(now.wall_flux));
  const Vector potential = now.wall_potential - model.expand(model.project(now.wall_potential));
  walls.common_error = Vector(flux.size());
  for (const WallPiece& piece : model.pieces()) {
    const auto rows = Eigen::seqN(piece.first_row, piece.rows);
    const Vector& weights = piece.field.weights();
    const Vector product = flux(rows).cwiseProduct(potential(rows));
    walls.common_error(rows).setConstant(
        std::abs(weights.dot(product.cwiseProduct(laws.by_potential()(rows)))) /
        (weights.dot(walls.flux.value(rows).cwiseAbs2()) + 1e-300));
  }
}

/// What an input adds to a quantity on one wall, beside the laws.
struct InputEffect {
  std::vector<Index> rows;
  Index first_unknown = 0;
  Matrix columns;
};

/// For the inputs of which `columns_of` gives any columns, and whose wall lies within these rows.
std::vector<InputEffect> input_effects(const WallFit& fit, Index first_row, Index rows,
                                       const std::function<Matrix(std::size_t)>& columns_of) {
  const Iterate& iterate = fit.iterate();
  const std::vector<Index> firsts = first_unknowns(iterate.inputs());
  std::vector<InputEffect> effects;
  for (std::size_t i = 0; i < iterate.inputs().size(); ++i) {
    const std::vector<int>& nodes = iterate.input_response().columns()[i].wall_nodes;
    const Index start = nodes.empty() ? -1 : iterate.model().row_of(nodes.front()) - first_row;
    if (Matrix columns = start >= 0 && start < rows ? columns_of(i) : Matrix();
        columns.size() > 0) {
      effects.push_back({{}, firsts[i], std::move(columns)});
      for (const int node : nodes) {
        effects.back().rows.push_back(iterate.model().row_of(node) - first_row);
      }
    }
  }
  return effects;
}

/// The flux that inputs put on the walls beside their laws.
std::vector<InputEffect> real_sources(const WallFit& fit, Index first_row, Index rows) {
  return input_effects(fit, first_row, rows, [&](std::size_t i) {
    const InputColumns& columns = fit.iterate().input_response().columns()[i];
    return columns.source_is_real ? columns.wall_source : Matrix();
  });
}

/// The relative growth of the walls' area.
std::vector<InputEffect> stretches(const WallFit& fit, Index first_row, Index rows) {
  return input_effects(fit, first_row, rows, [&](std::size_t i) {
    return fit.prior().inputs[i].size > 0 ? fit.iterate().input_response().columns()[i].wall_stretch
                                          : Matrix();
  });
}

/// The sum of the effects at the inputs' present errors.
Vector sum_of(const std::vector<InputEffect>& effects, const Iterate& iterate) {
  Vector sum = Vector::Zero(iterate.now().wall_flux.rows());
  for (const auto& [rows, first, columns] : effects) {
    sum(rows) += Vector(columns * iterate.unapplied().segment(first, columns.cols()));
  }
  return sum;
}

/// How h changes with a flux beside the law, on some rows. It is zero without a fluid.
Vector h_per_flux(const WallFit& fit, const WallLaws& laws, const Zone& zone) {
  Vector ratios = Vector::Zero(zone.rows);
  for (std::size_t p = zone.first_piece; p < zone.end_piece; ++p) {
    if (const WallPiece& piece = fit.iterate().model().pieces()[p];
        fit.fields().blocks()[p].logarithmic) {
      ratios.segment(piece.first_row - zone.first_row, piece.rows) =
          fit.iterate().flux_factor() *
          laws.by_value().segment(piece.first_row, piece.rows).cwiseInverse();
    }
  }
  return ratios;
}

}  // namespace

void set_wall_values(WallEstimate& walls, const WallFit& fit, const WallLaws& laws) {
  const Iterate& iterate = fit.iterate();
  const ResponseModel& model = iterate.model();
  const double factor = iterate.flux_factor();

  // Sinks meet the laws on the shapes alone. The rest of their flux is ripple, which no real wall
  // has, so the flux is the law's, with the heat that the sinks take.
  Vector flux = iterate.now().wall_flux;
  if (!model.walls_are_meshed()) {
    flux += laws.defect() - model.expand(model.project(laws.defect()));
  }
  const Vector beside = sum_of(real_sources(fit, 0, flux.size()), iterate);
  walls.flux.value = factor * (flux + beside);
  for (Index row = 0; row < flux.size(); ++row) {
    walls.temperature.value[row] =
        iterate.problem().material.temperature(iterate.now().wall_potential(row, 0)) -
        laws.laws()[row].resistance * walls.flux.value[row];
  }
  const Vector values = factor * fit.fields().values(fit.coefficients());
  for (std::size_t p = 0; p < model.pieces().size(); ++p) {
    if (const WallPiece& piece = model.pieces()[p]; fit.fields().blocks()[p].logarithmic) {
      const auto rows = Eigen::seqN(piece.first_row, piece.rows);
      walls.coefficient.value(rows) = values(rows);
    }
  }
  walls.coefficient.value +=
      h_per_flux(fit, laws, {0, model.pieces().size(), 0, flux.size()}).cwiseProduct(beside);
  if (!model.walls_are_meshed()) {
    add_unresolved(walls, fit);
    add_ripple_bias(walls, iterate, laws);
  }

  walls.resolution.resize(flux.size());
  walls.averaged.value.resize(flux.size());
  walls.errors.resize(model.zones().size());
  for (WallQuantity* quantity :
       {&walls.temperature, &walls.flux, &walls.coefficient, &walls.averaged}) {
    quantity->sensitivity.resize(model.zones().size());
  }
  if (const std::vector<InputEffect> growth = stretches(fit, 0, flux.size()); !growth.empty()) {
    walls.heat = walls.flux;
    walls.heat->value += walls.flux.value.cwiseProduct(sum_of(growth, iterate));
  }
}

void set_sensitivities(WallEstimate& walls, const WallFit& fit, const WallLaws& laws,
                       std::size_t zone, const ZoneVariables& variables) {
  const Iterate& iterate = fit.iterate();
  const Zone& own = iterate.model().zones()[zone];
  const auto rows = Eigen::seqN(own.first_row, own.rows);
  const double factor = iterate.flux_factor();
  const auto column_of = [&](Index unknown) {
    return place_in(variables.parameters, fit.fields().size() + unknown);
  };
  const auto add = [&](Matrix& sensitivity, const std::vector<InputEffect>& effects,
                       const Vector& weights) {
    for (const auto& [places, first, columns] : effects) {
      sensitivity(places, Eigen::seqN(column_of(first), columns.cols())) +=
          Vector(weights(places)).asDiagonal() * columns;
    }
  };
  const std::vector<InputEffect> sources = real_sources(fit, own.first_row, own.rows);

  Matrix& of_flux = walls.flux.sensitivity[zone] =
      factor * (Vector(laws.by_potential()(rows)).asDiagonal() * variables.potential +
                variables.direct_flux);
  add(of_flux, sources, Vector::Constant(own.rows, factor));

  // Of what changes the laws directly, only the coefficients change h.
  const Vector ratios = h_per_flux(fit, laws, own);
  Matrix& of_h = walls.coefficient.sensitivity[zone] = ratios.asDiagonal() * variables.direct_flux;
  of_h.rightCols(of_h.cols() - column_of(0)).setZero();
  add(of_h, sources, ratios);
  for (const Index unknown : filled_columns(iterate.input_response().conductivity().transpose())) {
    of_flux.col(column_of(unknown)) += factor * walls.flux.value(rows);
    of_h.col(column_of(unknown)) +=
        (ratios.array() != 0).select(factor * walls.coefficient.value(rows), 0);
  }

  const bem::Kirchhoff& material = iterate.problem().material;
  Vector resistivity(own.rows);
  Vector resistance(own.rows);
  for (Index i = 0; i < own.rows; ++i) {
    const double solid = material.temperature(iterate.now().wall_potential(own.first_row + i, 0));
    resistivity[i] = 1 / material.conductivity()(solid);
    resistance[i] = laws.laws()[own.first_row + i].resistance;
  }
  walls.temperature.sensitivity[zone] =
      resistivity.asDiagonal() * variables.potential - resistance.asDiagonal() * of_flux;
  if (walls.heat) {
    add(walls.heat->sensitivity[zone] = of_flux, stretches(fit, own.first_row, own.rows),
        walls.flux.value(rows));
  }
}

void keep_variables(WallEstimate& walls, std::size_t zone, const std::vector<Index>& kept) {
  for (WallQuantity* quantity :
       {&walls.temperature, &walls.flux, &walls.coefficient, walls.heat ? &*walls.heat : nullptr}) {
    if (quantity != nullptr) {
      quantity->sensitivity[zone] = quantity->sensitivity[zone](Eigen::all, kept).eval();
    }
  }
}

}  // namespace wallflux::inverse
