#include "inverse/common/block_matrices.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// The diagonal with ones in place of the blocks'.
Vector outside_blocks(const BlockRoot& root) {
  Vector diagonal = root.diagonal;
  for (const BlockRoot::Block& block : root.blocks) {
    diagonal.segment(block.first, block.lower.rows()).setOnes();
  }
  return diagonal;
}

}  // namespace

Matrix BlockRow::times(const Matrix& x) const { return values * Matrix(x(columns, Eigen::all)); }

BlockRow BlockRow::mixed(const Matrix& x) const {
  const Matrix own = x(columns, Eigen::all);
  BlockRow product{filled_columns(own)};
  product.values = Matrix::Zero(values.rows(), std::ssize(product.columns));
  for (Index j = 0; j < product.values.cols(); ++j) {
    for (Index i = 0; i < own.rows(); ++i) {
      if (const double weight = own(i, product.columns[j]); weight != 0) {
        product.values.col(j) += weight * values.col(i);
      }
    }
  }
  return product;
}

void BlockRow::add_product(Eigen::Ref<Matrix> sum, const Eigen::Ref<const Matrix>& left) const {
  for (Index first = 0, count = 1; first < std::ssize(columns); first += count) {
    for (count = 1;
         first + count < std::ssize(columns) && columns[first + count] == columns[first] + count;) {
      ++count;
    }
    sum.middleCols(columns[first], count).noalias() += left * values.middleCols(first, count);
  }
}

std::vector<Index> index_range(Index first, Index count) {
  std::vector<Index> range;
  append_range(range, first, count);
  return range;
}

void append_range(std::vector<Index>& indices, Index first, Index count) {
  indices.resize(indices.size() + count);
  std::iota(indices.end() - count, indices.end(), first);
}

Index place_in(const std::vector<Index>& rising, Index value) {
  return std::ranges::lower_bound(rising, value) - rising.begin();
}

void for_each_slab(Index rows, const std::function<void(Index first, Index count)>& work) {
  constexpr Index most_rows = 256;
  const Index slabs =
      rows <= most_rows / 2 ? 1 : 2 * ((rows + 2 * most_rows - 1) / (2 * most_rows));
  share_threads(slabs, [&](long slab) {
    work(rows * slab / slabs, rows * (slab + 1) / slabs - rows * slab / slabs);
  });
}

BlockRoot BlockRoot::only(const std::vector<Index>& kept) const {
  BlockRoot result{diagonal(kept)};
  for (const Block& block : blocks) {
    result.blocks.push_back({place_in(kept, block.first), block.lower});
  }
  return result;
}

Matrix BlockRoot::transposed_times(Matrix a) const {
  a.array().colwise() *= outside_blocks(*this).head(a.rows()).array();
  for (const auto& [first, lower] : blocks) {
    a.middleRows(first, lower.rows()) =
        Matrix(lower.transpose() * a.middleRows(first, lower.rows()));
  }
  return a;
}

Matrix BlockRoot::whiten(Matrix a) const {
  a.array().colwise() /= outside_blocks(*this).array();
  for (const auto& [first, lower] : blocks) {
    a.middleRows(first, lower.rows()) =
        solve_upper_transposed(lower.transpose(), a.middleRows(first, lower.rows()));
  }
  return a;
}

Matrix BlockRoot::dense() const {
  Matrix all = diagonal.asDiagonal();
  for (const auto& [first, lower] : blocks) {
    all.block(first, first, lower.rows(), lower.rows()) = lower;
  }
  return all;
}

}  // namespace wallflux::inverse
