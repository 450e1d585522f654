#pragma once

#include "bem/field.hpp"
#include "bem/system.hpp"

namespace wallflux::bem {

/// The potential at some points inside the solid, as a linear function of a solution.
class Probe {
 public:
  virtual ~Probe() = default;

  /// (points, columns)
  virtual Matrix read(const Fields& fields) const = 0;
  /// From weights on the points to weights on the fields.
  virtual Fields transposed(const Matrix& weights) const = 0;
};

/// A factorised conduction problem, to which each set of data and strengths is one more right-hand
/// side. This is all that the steady estimators ask of boundary elements or of finite elements.
class Engine {
 public:
  virtual ~Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  const Boundary& boundary() const { return *boundary_; }
  const std::vector<Condition>& conditions() const { return conditions_; }
  const std::vector<Source>& sources() const { return sources_; }

  /// `data` is (nodes, columns). `strengths` is (sources, columns), or for finite elements the heat
  /// released at each node of the solid; empty means zero.
  Fields solve(const Matrix& data, const Matrix& strengths = {}) const {
    return solve_for(data, strengths);
  }
  /// The derivative by the data of the sum of `weights` times the fields, column by column.
  Matrix adjoint(const Fields& weights) const;
  /// Approximately the exact fields less the first column of `fields`.
  virtual Fields error(const Fields& fields) const = 0;

  virtual std::unique_ptr<Probe> probe(const std::vector<Target>& points) const = 0;
  /// grad u of the first column of `fields`.
  virtual std::vector<Vec3> gradients(const Fields& fields,
                                      const std::vector<Target>& points) const = 0;
  /// The relative error of the stored matrices; 0 unless they are compressed.
  virtual double compression_error() const { return 0; }

 protected:
  Engine(std::shared_ptr<const Boundary> boundary, std::vector<Condition> conditions,
         std::vector<Source> sources);

  /// The unknown at a node is q where u is fixed, and u elsewhere.
  Fields unpack(Matrix unknowns, Matrix data) const;

 private:
  virtual Fields solve_for(const Matrix& data, const Matrix& strengths) const = 0;
  /// The derivative by the data of weights on the unknowns and on Fields::interior.
  virtual Matrix solve_transposed(Matrix on_unknowns, const Matrix& on_interior) const = 0;

  std::shared_ptr<const Boundary> boundary_;
  std::vector<Condition> conditions_;
  std::vector<Source> sources_;
};

}  // namespace wallflux::bem
