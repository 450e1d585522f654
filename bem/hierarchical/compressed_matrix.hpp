#pragma once

#include <functional>
#include <map>

#include "bem/hierarchical/hmat_library.hpp"
#include "bem/hierarchical/layer_entries.hpp"

namespace wallflux::bem {

/// A matrix of layer potentials whose far blocks have low rank, found by adaptive cross
/// approximation. Vectors are in the order of its entries, not of its clusters.
class CompressedMatrix {
 public:
  /// Assembles on all threads. The clusters must outlive it.
  CompressedMatrix(const Clusters& rows, const Clusters& columns, const LayerEntries& entries,
                   double tolerance);

  const Block& root() const { return root_; }
  /// Assembles the blocks on the diagonal again, after a change of LayerEntries::diagonal.
  void renew_diagonal(const LayerEntries& entries);

  Matrix times(const Matrix& x, bool transposed) const;
  /// The largest error among some rows spread over the matrix: the sum of the magnitudes of a
  /// row's errors, over that of its exact entries.
  double error_against(const LayerEntries& entries) const;

 private:
  const Clusters& rows_;
  const Clusters& columns_;
  double tolerance_;
  Block root_;
};

/// The memory that a CompressedMatrix is likely to take.
double compressed_bytes(double rows, double columns);

/// Clusters of the elements that these nodes belong to.
Clusters clusters_of(const Boundary& boundary, const std::vector<int>& nodes);

/// Bodies do not act on each other, and cross approximation can miss a part of a block that zeros
/// cut off from the rest, so each body has matrices of its own.
std::map<int, std::vector<int>> nodes_by_body(const Boundary& boundary);

/// Calls compress(tolerance), which returns the error that it reached. If that is too large, calls
/// it once more with a finer tolerance, and then throws.
void compress_until_accurate(const std::function<double(double tolerance)>& compress);

/// Applies a linear map to a few columns at a time, on all threads. The map takes rows in the order
/// of `from`, and gives them in that of `to`.
Matrix map_columns(const Matrix& x, const Clusters& from, const Clusters& to,
                   const std::function<Stored(Stored)>& map);

}  // namespace wallflux::bem
