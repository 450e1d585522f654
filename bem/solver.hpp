#pragma once

#include "bem/field.hpp"
#include "bem/system.hpp"

namespace wallflux::bem {

/// A factorised conduction problem, to which each set of data and strengths is one more
/// right-hand side.
class Solver {
 public:
  Solver(std::shared_ptr<const Boundary> boundary, std::vector<Condition> conditions,
         std::vector<Source> sources, Timing& timing);

  const Boundary& boundary() const { return *boundary_; }
  const std::vector<Condition>& conditions() const { return conditions_; }
  const std::vector<Source>& sources() const { return sources_; }
  const System& system() const { return *system_; }

  /// `data` is (nodes, columns) and `strengths` (sources, columns); empty means zero.
  Fields solve(const Matrix& data, const Matrix& strengths = {}) const;
  /// The change of the fields that a term added to the boundary equation's right side causes.
  Fields correct(Matrix term) const;
  /// The derivative by the data of sum(on_potential u + on_flux q), column by column.
  Matrix adjoint(const Matrix& on_potential, const Matrix& on_flux) const;

 private:
  Fields unpack(Matrix unknowns, Matrix data) const;

  std::shared_ptr<const Boundary> boundary_;
  std::vector<Condition> conditions_;
  std::vector<Source> sources_;
  Matrix source_terms_;
  std::unique_ptr<System> system_;
};

}  // namespace wallflux::bem
