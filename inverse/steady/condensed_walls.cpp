#include "inverse/steady/condensed_walls.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// Incoming patterns, and the generators that send them, are kept down to this share of the
/// strongest.
constexpr double weakest_pattern = 0.02;
/// This many of the smoothest are kept in any case: they carry the effect of the uncertain inputs.
constexpr Index smooth_patterns = 6;

Incoming incoming_of(const ResponseModel& model, const Zone& zone, const BlockRow& far) {
  const Index modes = zone.far_modes.cols();
  if (modes == 0) {
    return {zone.far_modes, zone.far_modes};
  }
  // A flux is compared with a potential over about the wall's radius.
  Vector units = Vector::Ones(2 * modes);
  units.tail(modes).setConstant(model.pieces()[zone.first_piece].field.extent() / 8);
  Matrix strengths = outer_products(units.asDiagonal() * far.values);
  const double strongest = strengths.trace() > 0 ? strengths.trace() : 1;
  const Index smooth =
      zone.end_piece > zone.first_piece + 1 ? modes : std::min(modes, smooth_patterns);
  for (Index part = 0; part < (model.walls_are_meshed() ? 1 : 2); ++part) {
    strengths.diagonal().segment(part * modes, smooth).array() += 1e-3 * strongest;
  }
  const SymmetricEigen parts = symmetric_eigen(std::move(strengths));
  const double least = square(weakest_pattern) * strongest;
  const Matrix patterns = parts.vectors.leftCols((parts.values.array() > least).count());
  Incoming incoming{zone.far_modes * patterns.topRows(modes),
                    zone.far_modes * patterns.bottomRows(modes) / units[modes],
                    patterns.transpose() * units.asDiagonal()};
  const Matrix amounts = incoming.projector * far.values;
  std::vector<Index> felt;
  for (Index j = 0; j < amounts.cols(); ++j) {
    if (amounts.col(j).squaredNorm() > 1e-2 * least) {
      felt.push_back(j);
      incoming.of_generators.columns.push_back(far.columns[j]);
    }
  }
  incoming.of_generators.values = amounts(Eigen::all, felt);
  return incoming;
}

}  // namespace

Generated::Generated(const ResponseModel& model, const Observations& observations)
    : traces(model.generators().traces(observations)), incoming(model.zones().size()) {
  share_threads(std::ssize(incoming), [&](long z) {
    incoming[z] = incoming_of(model, model.zones()[z], traces->zones[z].far);
  });
}

CondensedWalls::CondensedWalls(const ResponseModel& model, const Generated& generated,
                               Vector slopes)
    : model_(model),
      incoming_(generated.incoming),
      slopes_(std::move(slopes)),
      inverses_(incoming_.size()),
      by_incoming_(incoming_.size()) {
  const std::vector<Zone>& zones = model.zones();
  std::vector<int> zone_of_shape;
  for (int z = 0; z < std::ssize(zones); ++z) {
    firsts_.push_back(firsts_.back() + incoming_[z].size());
    zone_of_shape.insert(zone_of_shape.end(), zones[z].shapes, z);
  }
  share_threads(std::ssize(zones), [&](long z) {
    inverses_[z] = wallflux::solve(near_imbalance(z, generated.traces->zones[z]).values,
                                   Matrix::Identity(zones[z].shapes, zones[z].shapes));
    by_incoming_[z] = inverses_[z] * imbalance(z, incoming_[z].potential, incoming_[z].flux);
  });
  Matrix coupling = Matrix::Identity(firsts_.back(), firsts_.back());
  parallel_for(std::ssize(zones), [&](long z) {
    const auto& [columns, amounts] = incoming_[z].of_generators;
    for (Index j = 0; j < amounts.cols(); ++j) {
      const int from = zone_of_shape[columns[j]];
      coupling.block(firsts_[z], firsts_[from], amounts.rows(), incoming_[from].size()).noalias() +=
          amounts.col(j) * by_incoming_[from].row(columns[j] - zones[from].first_shape);
    }
  });
  coupling_ = Lu(std::move(coupling));
}

Matrix CondensedWalls::imbalance(std::size_t zone, const Eigen::Ref<const Matrix>& potential,
                                 const Eigen::Ref<const Matrix>& flux) const {
  const Zone& own = model_.zones()[zone];
  return model_.project(own,
                        flux - slopes_.segment(own.first_row, own.rows).asDiagonal() * potential);
}

Matrix CondensedWalls::imbalance(const Response& response) const {
  return model_.project(response.wall_flux - slopes_.asDiagonal() * response.wall_potential);
}

BlockRow CondensedWalls::near_imbalance(std::size_t zone, const Trace& trace) const {
  return {trace.flux.columns, imbalance(zone, trace.potential.values, trace.flux.values)};
}

BlockRow CondensedWalls::far_imbalance(std::size_t zone, const Trace& trace) const {
  const Matrix& modes = model_.zones()[zone].far_modes;
  const Matrix none = Matrix::Zero(modes.rows(), modes.cols());
  Matrix of_modes(model_.zones()[zone].shapes, 2 * modes.cols());
  of_modes << imbalance(zone, modes, none), imbalance(zone, none, modes);
  return {trace.far.columns, of_modes * trace.far.values};
}

Matrix CondensedWalls::solve(const Matrix& wanted) const {
  const std::vector<Zone>& zones = model_.zones();
  Matrix amplitudes(wanted.rows(), wanted.cols());
  for (std::size_t z = 0; z < zones.size(); ++z) {
    amplitudes.middleRows(zones[z].first_shape, zones[z].shapes).noalias() =
        inverses_[z] * wanted.middleRows(zones[z].first_shape, zones[z].shapes);
  }
  if (firsts_.back() == 0) {
    return amplitudes;
  }
  Matrix amounts(firsts_.back(), wanted.cols());
  for (std::size_t z = 0; z < zones.size(); ++z) {
    amounts.middleRows(firsts_[z], incoming_[z].size()) =
        incoming_[z].of_generators.times(amplitudes);
  }
  amounts = coupling_.solve(std::move(amounts));
  for (std::size_t z = 0; z < zones.size(); ++z) {
    amplitudes.middleRows(zones[z].first_shape, zones[z].shapes).noalias() -=
        by_incoming_[z] * amounts.middleRows(firsts_[z], incoming_[z].size());
  }
  return amplitudes;
}

Matrix CondensedWalls::solve_after(Matrix left) const {
  const std::vector<Zone>& zones = model_.zones();
  Matrix through(firsts_.back(), left.rows());
  for (std::size_t z = 0; z < zones.size(); ++z) {
    through.middleRows(firsts_[z], incoming_[z].size()).noalias() =
        -by_incoming_[z].transpose() *
        left.middleCols(zones[z].first_shape, zones[z].shapes).transpose();
  }
  through = coupling_.solve_transposed(std::move(through)).transpose().eval();
  for (std::size_t z = 0; z < zones.size(); ++z) {
    incoming_[z].of_generators.add_product(left,
                                           through.middleCols(firsts_[z], incoming_[z].size()));
  }
  for (std::size_t z = 0; z < zones.size(); ++z) {
    auto own = left.middleCols(zones[z].first_shape, zones[z].shapes);
    own = Matrix(own * inverses_[z]);
  }
  return left;
}

}  // namespace wallflux::inverse
