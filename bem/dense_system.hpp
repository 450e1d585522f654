#pragma once

#include "bem/system.hpp"

namespace wallflux::bem {

/// A and B in full.
struct DenseOperators {
  Matrix unknown;
  Matrix data;
};

/// Threaded over elements. The diagonal of H makes each row add up to zero, so that a uniform
/// temperature drives no flux whatever the quadrature error.
DenseOperators assemble(const Boundary& boundary, const std::vector<Condition>& conditions);

class DenseSystem : public System {
 public:
  DenseSystem(const Boundary& boundary, const std::vector<Condition>& conditions, Timing& timing);

  static double memory(long nodes);

  Matrix solve(Matrix columns, Transposed transposed) const override;
  Matrix apply_data(const Matrix& columns, Transposed transposed) const override;

 private:
  DenseOperators operators_;  ///< `unknown` holds its LU factors.
  std::vector<int> pivots_;
};

}  // namespace wallflux::bem
