#pragma once

#include "bem/hierarchical/hmat_library.hpp"

namespace wallflux::bem {

/// The hierarchical L and U of a square matrix, which take its place.
///
/// The library solves only with L U. The transposed solve walks the same factors here, so that
/// one factorisation serves both.
class Factors {
 public:
  /// `matrix` must outlive them.
  explicit Factors(const Block& matrix);

  void solve(Stored& columns) const;
  void solve_transposed(Stored& columns) const;

 private:
  /// A block on the diagonal.
  struct Node {
    Index size = 0;
    std::vector<Node> halves;
    std::vector<Block> corners;  ///< Those of L and of U.
    /// In a leaf, L^-T with its pivots, and U^-T.
    Stored lower;
    Stored upper;
  };
  static Node describe(const Block& block);
  static void solve_triangle(const Node& node, bool upper, Eigen::Ref<Stored> columns);

  const Block& matrix_;
  Node root_;
};

}  // namespace wallflux::bem
