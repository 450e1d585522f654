#pragma once

#include "bem/system.hpp"

namespace wallflux::bem {

/// A and B as hierarchical matrices, with A factorised. Memory and time grow little faster than
/// the number of nodes.
class HierarchicalSystem : public System {
 public:
  HierarchicalSystem(const Boundary& boundary, const std::vector<Condition>& conditions,
                     Timing& timing);
  ~HierarchicalSystem() override;

  static double memory(long nodes);

  Matrix solve(Matrix columns, Transposed transposed) const override;
  Matrix apply_data(const Matrix& columns, Transposed transposed) const override;
  /// The larger of the errors of rows against their exact entries, and of a solution.
  double compression_error() const override;

 private:
  class Body;
  std::vector<std::unique_ptr<Body>> bodies_;
};

}  // namespace wallflux::bem
