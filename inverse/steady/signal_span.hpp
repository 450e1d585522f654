#pragma once

#include <vector>

#include "core/matrix.hpp"

namespace wallflux::inverse {

/// Columns that are zero outside some of the observed rows.
struct OnRows {
  std::vector<Index> rows;
  Matrix values;
};

/// The combinations of the observed rows that the unknowns can move, and what a fit leaves. Each
/// combination stays within one territory.
class SignalSpan {
 public:
  /// `signals` are, for each territory, the rows that each unknown gives at a generous size.
  /// `scales` bring each row's error to unit variance.
  SignalSpan(const std::vector<OnRows>& signals, Vector scales);

  /// Weights on the rows for the combinations that can rise above the noise, by territory.
  std::vector<OnRows> weights() const;
  /// The part of some rows that no unknown of a generous size could remove, scaled.
  Vector outside(const Vector& rows) const;
  double unexplained(const Vector& rows) const { return outside(rows).squaredNorm(); }
  /// The variance that unit noise leaves in each row of `outside`, and its sum.
  Vector freedoms() const;
  Index freedom() const { return std::lround(freedoms().sum()); }
  const Vector& scales() const { return scales_; }

 private:
  struct Part {
    OnRows span;    ///< Orthonormal, in scaled rows; the strongest signals first.
    Vector fitted;  ///< The share of each that a fit removes: s^2 / (1 + s^2) for the strength s.
  };
  Part part_of(const OnRows& signals, bool alone) const;

  Vector scales_;
  std::vector<Part> parts_;
};

}  // namespace wallflux::inverse
