#pragma once

#include <functional>
#include <vector>

#include "core/matrix.hpp"

/// Matrices that are zero outside a few dense blocks.
namespace wallflux::inverse {

/// Some rows of a matrix, which are zero outside `columns`. Those rise.
struct BlockRow {
  std::vector<Index> columns;
  Matrix values;

  /// For an `x` with a row for every column of the whole matrix.
  Matrix times(const Matrix& x) const;
  /// The same for an `x` that is mostly zero, without the empty columns of the product.
  BlockRow mixed(const Matrix& x) const;
  /// sum += left times these rows.
  void add_product(Eigen::Ref<Matrix> sum, const Eigen::Ref<const Matrix>& left) const;
};

/// first, first + 1, ...
std::vector<Index> index_range(Index first, Index count);
void append_range(std::vector<Index>& indices, Index first, Index count);
/// Where a value is, or would be, among rising ones.
Index place_in(const std::vector<Index>& rising, Index value);

/// Calls work(first, count) for slabs of so many rows, on all threads.
void for_each_slab(Index rows, const std::function<void(Index first, Index count)>& work);

/// The lower-triangular root L of a covariance that is diagonal but for some blocks.
struct BlockRoot {
  struct Block {
    Index first = 0;
    Matrix lower;
  };
  Vector diagonal;  ///< That of the blocks too.
  std::vector<Block> blocks;

  /// The rows and columns at these rising places, which must hold each block whole.
  BlockRoot only(const std::vector<Index>& kept) const;
  /// L^T A and L^-1 A. For the first, a leading part of L that has all its blocks serves too.
  Matrix transposed_times(Matrix a) const;
  Matrix whiten(Matrix a) const;
  Matrix dense() const;
};

}  // namespace wallflux::inverse
