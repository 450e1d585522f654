#pragma once

#include <hmat/hmat.h>

#include <memory>
#include <vector>

#include "core/matrix.hpp"
#include "core/vec3.hpp"

/// Owners for the handles of hmat-oss.
namespace wallflux::bem {

/// Single precision halves memory and time, and its rounding is far below the compression's error.
using Stored = Eigen::MatrixXf;

const hmat_interface_t& hmat();

/// Throws if a call to the library has failed.
void require_success(int status);

/// Unknowns, halved again and again by their places.
class Clusters {
 public:
  /// Unknown i fills the box from corners[2 i] to corners[2 i + 1].
  explicit Clusters(const std::vector<Vec3>& corners);

  const hmat_cluster_tree_t* tree() const { return tree_.get(); }
  int size() const { return static_cast<int>(order_.size()); }
  /// The unknown at each place of the tree's order.
  const std::vector<int>& order() const { return order_; }

 private:
  std::unique_ptr<const hmat_cluster_tree_t, void (*)(const hmat_cluster_tree_t*)> tree_;
  std::vector<int> order_;
};

/// A hierarchical matrix, or a view of one of its blocks, in the order of its clusters.
class Block {
 public:
  Block(const Clusters& rows, const Clusters& columns, double tolerance);

  hmat_matrix_t* handle() const { return handle_.get(); }
  /// Rows times columns.
  double area() const;
  bool has_quarters() const;
  Block child(int row, int column) const;
  double stored_entries() const;

  /// sum += factor op(this) x.
  void add_product(float factor, bool transposed, const Stored& x, Stored& sum) const;
  /// this -= a b
  void subtract_product(const Block& a, const Block& b) const;

  /// Replaces this block by its L, whose diagonal is 1, and its U.
  void factorise() const;
  /// With those, b becomes L^-1 b or U^-1 b; L^-1 b; and b U^-1.
  enum class Half { lower, upper };
  void solve_left(Half half, Stored& b) const;
  void solve_lower_left(const Block& b) const;
  void solve_upper_right(const Block& b) const;

 private:
  Block(hmat_matrix_t* handle, int (*release)(hmat_matrix_t*));

  std::unique_ptr<hmat_matrix_t, int (*)(hmat_matrix_t*)> handle_;
};

}  // namespace wallflux::bem
