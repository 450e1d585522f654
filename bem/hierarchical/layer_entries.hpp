#pragma once

#include <span>

#include "bem/influence.hpp"
#include "core/matrix.hpp"

namespace wallflux::bem {

/// A column of a matrix: the S and the D of one node, in these proportions.
struct LayerColumn {
  int node = 0;
  double single = 0;
  double dipole = 0;
};

/// The exact entries of a matrix of layer potentials.
struct LayerEntries {
  const Boundary* boundary = nullptr;
  Response response = Response::potential;
  std::vector<Target> rows;
  std::vector<LayerColumn> columns;
  std::vector<double> diagonal;  ///< Added to it; may be empty.

  /// Writes these rows and columns to `block`, column by column. It is fastest when the nodes of
  /// an element follow each other.
  void fill(std::span<const int> row_indices, std::span<const int> column_indices,
            double* block) const;
  /// The same, for rows whose Influence is at hand.
  void fill(const Influence& influence, std::span<const int> row_indices,
            std::span<const int> column_indices, double* block) const;
  Influence influence_on(std::span<const int> row_indices) const;
};

}  // namespace wallflux::bem
