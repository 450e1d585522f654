#pragma once

#include <memory>
#include <vector>

#include "core/matrix.hpp"

namespace wallflux::fem {

/// A matrix in compressed rows, with rising columns in each.
struct Sparse {
  struct Entry {
    int row;
    int column;
    double value;
  };

  Sparse() = default;
  /// Entries at the same place add up.
  Sparse(Index row_count, Index column_count, const std::vector<Entry>& entries);

  Index rows() const { return std::ssize(starts) - 1; }
  Vector times(const Vector& x) const;
  Matrix times_each(const Matrix& x) const;
  Vector transposed_times(const Vector& x) const;
  /// The value at a place that the matrix holds.
  double& at(int row, int column);
  /// Adds a multiple of a matrix, for all of whose places this one has room.
  void add(const Sparse& other, double factor);

  Index columns = 0;
  std::vector<int> starts = {0};
  std::vector<int> indices;
  std::vector<double> values;
};

/// CHOLMOD's factorisation of symmetric positive definite matrices that share one pattern.
class SparseCholesky {
 public:
  /// Orders the unknowns. Copies share that work, so a model does it once. An `order` is taken as
  /// it is.
  explicit SparseCholesky(const Sparse& pattern, std::vector<int> order = {});
  SparseCholesky(const SparseCholesky& other);
  SparseCholesky& operator=(const SparseCholesky&) = delete;
  ~SparseCholesky();

  /// Throws std::domain_error unless the matrix is positive definite.
  void factorise(const Sparse& matrix);
  /// Replaces each column b by the solution of A x = b.
  void solve(Eigen::Ref<Matrix> columns);
  /// The unknowns in the order of their elimination.
  std::vector<int> order() const;
  /// The number of values in the factor.
  double size() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace wallflux::fem
