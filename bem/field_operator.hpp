#pragma once

#include <memory>

#include "bem/field.hpp"

namespace wallflux::bem {

/// `evaluate` for targets that are used again and again. S and D are kept: in full while they are
/// small, and beyond that compressed, so that neither memory nor time grows with their area.
class FieldOperator {
 public:
  static constexpr double largest_full = 3e7;  ///< Targets times nodes.

  /// `boundary` must outlive it.
  FieldOperator(const Boundary& boundary, const std::vector<Target>& targets, Response response,
                const std::vector<Source>& sources, double most_entries = largest_full);
  ~FieldOperator();
  FieldOperator(const FieldOperator&) = delete;
  FieldOperator& operator=(const FieldOperator&) = delete;

  static double memory(double targets, double nodes);

  /// D u - S q + sources at the targets: (targets, columns).
  Matrix operator()(const Fields& fields) const;

 private:
  struct Body;

  Matrix of_sources_;
  Layers full_;
  std::vector<std::unique_ptr<Body>> bodies_;
};

}  // namespace wallflux::bem
