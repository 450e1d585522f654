#pragma once

#include <memory>

#include "bem/boundary.hpp"
#include "core/matrix.hpp"

namespace wallflux::inverse {

/// How an error is spread over some nodes of a boundary.
struct Pattern {
  std::vector<int> nodes;
  Matrix modes;                ///< (nodes, unknowns)
  std::vector<Vector> shapes;  ///< As InputPrior::shapes.

  /// The modes, each node's row times its `weight`, among zeros for the boundary's other nodes.
  Matrix on_boundary(Index size, const Vector& weights) const;
};

/// One error for all the nodes.
std::shared_ptr<const Pattern> uniform_pattern(std::vector<int> nodes);
/// The leading modes of a smooth Gaussian field of unit variance.
std::shared_ptr<const Pattern> smooth_pattern(const bem::Boundary& boundary,
                                              std::vector<int> nodes);
std::shared_ptr<const Pattern> smooth_pattern(const bem::Boundary& boundary, std::vector<int> nodes,
                                              int count);
/// The same about its mean, in `count` modes.
Pattern variation_pattern(const bem::Boundary& boundary, std::vector<int> nodes, int count);

}  // namespace wallflux::inverse
