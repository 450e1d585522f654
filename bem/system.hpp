#pragma once

#include <memory>
#include <vector>

#include "bem/boundary.hpp"
#include "core/matrix.hpp"
#include "core/timing.hpp"

namespace wallflux::bem {

/// The kind of condition at a node. Its datum comes with each right-hand side: the potential u
/// where that is fixed, else g in q = robin u + g.
struct Condition {
  bool fixed = false;
  double robin = 0;  ///< h / k, in 1/m.

  bool operator==(const Condition&) const = default;
};

/// With H = I/2 - D, the boundary equation H u + S q = sources becomes A x = B data + sources,
/// where x is q at a fixed node and u elsewhere. These give a column of A and of B.
inline double unknown_entry(Condition condition, double h, double s) {
  return condition.fixed ? s : h + condition.robin * s;
}
inline double datum_entry(Condition condition, double h, double s) {
  return condition.fixed ? -h : -s;
}

/// Hierarchical matrices take this many right-hand sides together. It is fixed, so that rounding is
/// the same at any thread count.
inline constexpr Index columns_at_once = 96;

enum class Transposed { no, yes };

/// A factorised once, and B.
class System {
 public:
  virtual ~System() = default;

  /// A^-1 columns, or A^-T columns.
  virtual Matrix solve(Matrix columns, Transposed transposed) const = 0;
  /// B columns, or B^T columns.
  virtual Matrix apply_data(const Matrix& columns, Transposed transposed) const = 0;
  /// The relative error of the stored matrices; 0 unless they are compressed.
  virtual double compression_error() const { return 0; }
};

/// Assembles and factorises, adding to the stages "assembly" and "factorisation".
std::unique_ptr<System> factorise(const Boundary& boundary,
                                  const std::vector<Condition>& conditions, Timing& timing);

/// The bytes that `factorise` needs at its peak.
double system_memory(long nodes);

}  // namespace wallflux::bem
