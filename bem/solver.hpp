#pragma once

#include "bem/engine.hpp"

namespace wallflux::bem {

class ErrorEstimator;

/// The engine of boundary elements.
class Solver final : public Engine {
 public:
  Solver(std::shared_ptr<const Boundary> boundary, std::vector<Condition> conditions,
         std::vector<Source> sources, Timing& timing);

  const System& system() const { return *system_; }
  /// The change of the fields that a term added to the boundary equation's right side causes.
  Fields correct(Matrix term) const;

  Fields error(const Fields& fields) const override;
  std::unique_ptr<Probe> probe(const std::vector<Target>& points) const override;
  std::vector<Vec3> gradients(const Fields& fields,
                              const std::vector<Target>& points) const override;
  double compression_error() const override { return system_->compression_error(); }

 private:
  Fields solve_for(const Matrix& data, const Matrix& strengths) const override;
  Matrix solve_transposed(Matrix on_unknowns, const Matrix& on_interior) const override;

  Matrix source_terms_;
  std::unique_ptr<System> system_;
  mutable std::shared_ptr<const ErrorEstimator> error_estimator_;
};

}  // namespace wallflux::bem
