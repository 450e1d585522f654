#include "inverse/common/marginal.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// As shares of the noise's variance: a direction is dropped if its signal is below the first,
/// unless one above the second makes rounding as large.
constexpr double unfelt_power = 1e-4;
constexpr double drowning_power = 1e9;

Matrix felt_directions(const Eigen::Ref<const Matrix>& sensitivity, const Matrix& lower) {
  const SymmetricEigen parts =
      symmetric_eigen(lower.transpose() * Matrix(inner_products(sensitivity) * lower));
  return parts.values[0] > drowning_power
             ? lower
             : lower * parts.vectors.leftCols((parts.values.array() > unfelt_power).count());
}

}  // namespace

Marginal::Marginal(const Eigen::Ref<const Matrix>& sensitivity, const BlockRoot& root)
    : unknowns_(sensitivity.cols()) {
  auto next = root.blocks.begin();
  for (Index first = 0; first < std::min(unknowns_, root.diagonal.size()); ++first) {
    if (next != root.blocks.end() && next->first == first) {
      blocks_.push_back({first, next++->lower});
      first += blocks_.back().directions.rows() - 1;
    } else if (root.diagonal[first] != 0) {
      blocks_.push_back({first, Matrix::Constant(1, 1, root.diagonal[first])});
    }
  }
  const auto columns_of = [&](const Block& block) {
    return sensitivity.middleCols(block.first, block.directions.rows());
  };
  parallel_for(root.blocks.size() > 1 ? std::ssize(blocks_) : 0, [&](long b) {
    if (Block& block = blocks_[b]; block.directions.rows() > 1) {
      block.directions = felt_directions(columns_of(block), block.directions);
    }
  });
  Index count = 0;
  for (Block& block : blocks_) {
    block.first_column = std::exchange(count, count + block.directions.cols());
  }
  Matrix signals(sensitivity.rows(), count);
  parallel_for(std::ssize(blocks_), [&](long b) {
    const Block& block = blocks_[b];
    signals.middleCols(block.first_column, block.directions.cols()).noalias() =
        columns_of(block) * block.directions;
  });
  directions_ = count;
  signals_.emplace(signals, Vector::Ones(count));
  signals.resize(0, 0);
  root_ = signals_->root_of_identity_plus();
}

double Marginal::evidence(const Vector& data) const {
  return -root_.diagonal().array().abs().log().sum() - whiten(data).squaredNorm() / 2;
}

Vector Marginal::estimate(const Vector& data) const {
  const Vector amounts = signals_->transposed_times(unwhiten(whiten(data)));
  Vector x = Vector::Zero(unknowns_);
  for (const auto& [first, directions, first_column] : blocks_) {
    x.segment(first, directions.rows()) =
        directions * amounts.segment(first_column, directions.cols());
  }
  return x;
}

BlockRow Marginal::directions(const std::vector<Index>& unknowns) const {
  const auto places_of = [&](const Block& block) {
    return std::pair(place_in(unknowns, block.first),
                     place_in(unknowns, block.first + block.directions.rows()));
  };
  BlockRow rows;
  for (const Block& block : blocks_) {
    if (const auto [first, end] = places_of(block); first < end) {
      append_range(rows.columns, block.first_column, block.directions.cols());
    }
  }
  rows.values = Matrix::Zero(std::ssize(unknowns), std::ssize(rows.columns));
  for (const Block& block : blocks_) {
    for (auto [i, end] = places_of(block); i < end; ++i) {
      rows.values.row(i).segment(place_in(rows.columns, block.first_column),
                                 block.directions.cols()) =
          block.directions.row(unknowns[i] - block.first);
    }
  }
  return rows;
}

Matrix Marginal::along_directions(const Matrix& a) const {
  Matrix product(a.rows(), directions_);
  for (const auto& [first, directions, first_column] : blocks_) {
    product.middleCols(first_column, directions.cols()).noalias() =
        a.middleCols(first, directions.rows()) * directions;
  }
  return product;
}

}  // namespace wallflux::inverse
