#include "inverse/steady/wall_jacobian.hpp"

#include <algorithm>
#include <set>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// Adds some rows to a matrix that has only the columns `kept`.
void add_among(const std::vector<Index>& kept, const BlockRow& rows, Eigen::Ref<Matrix> sum) {
  for (Index j = 0; j < rows.values.cols(); ++j) {
    sum.col(place_in(kept, rows.columns[j])).head(rows.values.rows()) += rows.values.col(j);
  }
}

}  // namespace

WallJacobian::WallJacobian(const WallLaws& laws, const Response* further)
    : laws_(laws),
      iterate_(laws.iterate()),
      further_(further),
      parameters_(laws.fields().size() + iterate_.errors().size() + (further != nullptr ? 1 : 0)),
      condensed_(laws.condensed()),
      terms_(iterate_.model().zones().size()) {
  share_threads(std::ssize(terms_), [&](long z) { terms_[z] = terms_of(z); });
}

BlockRow WallJacobian::among_parameters(BlockRow of_inputs) const {
  for (Index& column : of_inputs.columns) {
    column += laws_.fields().size();
  }
  return of_inputs;
}

std::vector<WallJacobian::Term> WallJacobian::terms_of(std::size_t zone) const {
  const Zone& own = iterate_.model().zones()[zone];
  std::vector<Term> terms;
  for (std::size_t p = own.first_piece; p < own.end_piece; ++p) {
    const WallPiece& piece = iterate_.model().pieces()[p];
    BlockRow change = laws_.direct_change(p);
    change.values =
        piece.shapes.transpose() * Matrix(piece.field.weights().asDiagonal() * change.values);
    terms.push_back({piece.first_shape, std::move(change)});
  }
  const auto oppose = [&](BlockRow imbalance) {
    imbalance.values *= -1;
    terms.push_back({own.first_shape, std::move(imbalance)});
  };
  if (further_ != nullptr) {
    oppose({{parameters_ - 1},
            condensed_.imbalance(zone, further_->wall_potential.middleRows(own.first_row, own.rows),
                                 further_->wall_flux.middleRows(own.first_row, own.rows))});
  }
  const Trace& trace = iterate_.input_response().traces().zones[zone];
  oppose(among_parameters(condensed_.near_imbalance(zone, trace)));
  oppose(among_parameters(condensed_.far_imbalance(zone, trace)));
  return terms;
}

Matrix WallJacobian::wanted() const {
  Matrix all = Matrix::Zero(iterate_.model().shape_count(), parameters_);
  for (const std::vector<Term>& terms : terms_) {
    for (const auto& [first, rows] : terms) {
      all(Eigen::seqN(first, rows.values.rows()), rows.columns) += rows.values;
    }
  }
  return all;
}

Matrix WallJacobian::through_generators(Matrix weights) const {
  weights = condensed_.solve_after(std::move(weights));
  Matrix result = Matrix::Zero(weights.rows(), parameters_);
  for (const std::vector<Term>& terms : terms_) {
    for (const auto& [first, rows] : terms) {
      rows.add_product(result, weights.middleCols(first, rows.values.rows()));
    }
  }
  return result;
}

Matrix WallJacobian::sensitivity() const {
  return sensitivity(index_range(0, iterate_.space().size()));
}

Matrix WallJacobian::sensitivity(const std::vector<Index>& rows) const {
  Matrix result(rows.size(), parameters_);
  for_each_slab(result.rows(), [&](Index top, Index count) {
    const std::vector<Index> some(rows.begin() + top, rows.begin() + top + count);
    auto slab = result.middleRows(top, count);
    slab = through_generators(iterate_.generator_signal()(some, Eigen::all));
    slab.middleCols(laws_.fields().size(), iterate_.errors().size()) +=
        iterate_.input_signal()(some, Eigen::all);
  });
  if (further_ != nullptr) {
    result.rightCols(1) += iterate_.signal(*further_)(rows, Eigen::all);
  }
  return result;
}

Matrix WallJacobian::incoming(std::size_t first_zone, std::size_t end_zone) const {
  const std::vector<Incoming>& all = iterate_.generated().incoming;
  Index count = 0;
  for (std::size_t z = first_zone; z < end_zone; ++z) {
    count += all[z].size();
  }
  if (count == 0) {
    return Matrix(0, parameters_);
  }
  Matrix weights = Matrix::Zero(count, iterate_.model().shape_count());
  Matrix direct = Matrix::Zero(count, parameters_);
  for (std::size_t z = first_zone, top = 0; z < end_zone; top += all[z++].size()) {
    const auto rows = Eigen::seqN(top, all[z].size());
    weights(rows, all[z].of_generators.columns) = all[z].of_generators.values;
    const BlockRow far = among_parameters(iterate_.input_response().traces().zones[z].far);
    direct(rows, far.columns) = Matrix(all[z].projector * far.values);
  }
  for_each_slab(count, [&](Index top, Index rows) {
    direct.middleRows(top, rows) += through_generators(weights.middleRows(top, rows));
  });
  return direct;
}

ZoneVariables WallJacobian::variables(std::size_t zone) const {
  const Zone& own = iterate_.model().zones()[zone];
  const std::span near(terms_[zone].begin(), terms_[zone].end() - 1);
  std::set<Index> felt;
  for (const Term& term : near) {
    felt.insert(term.rows.columns.begin(), term.rows.columns.end());
  }
  // The conductivity scales every flux.
  for (const Index k : filled_columns(iterate_.input_response().conductivity().transpose())) {
    felt.insert(laws_.fields().size() + k);
  }
  ZoneVariables result{{felt.begin(), felt.end()}};
  const std::vector<Index>& kept = result.parameters;
  const Incoming& incoming = iterate_.generated().incoming[zone];
  Matrix amplitudes = Matrix::Zero(own.shapes, std::ssize(kept) + incoming.size());
  for (const auto& [first, rows] : near) {
    add_among(kept, rows, amplitudes.bottomRows(own.first_shape + own.shapes - first));
  }
  amplitudes = condensed_.own_inverse(zone) * amplitudes;
  amplitudes.rightCols(incoming.size()) = -condensed_.by_incoming(zone);

  result.potential = iterate_.generated().traces->zones[zone].potential.values * amplitudes;
  result.potential.rightCols(incoming.size()) += incoming.potential;
  add_among(kept, among_parameters(iterate_.input_response().traces().zones[zone].potential),
            result.potential);
  if (further_ != nullptr) {
    add_among(kept,
              {{parameters_ - 1}, further_->wall_potential.middleRows(own.first_row, own.rows)},
              result.potential);
  }
  result.direct_flux = Matrix::Zero(own.rows, amplitudes.cols());
  for (std::size_t p = own.first_piece; p < own.end_piece; ++p) {
    const WallPiece& piece = iterate_.model().pieces()[p];
    add_among(kept, laws_.direct_change(p),
              result.direct_flux.middleRows(piece.first_row - own.first_row, piece.rows));
  }
  return result;
}

}  // namespace wallflux::inverse
