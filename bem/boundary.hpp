#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "core/constants.hpp"
#include "mesh/surface/patch.hpp"

/// Steady conduction by boundary elements.
///
/// The unknown is the Kirchhoff potential u, the integral of k dT, in W/m. It is harmonic for any
/// k(T), and the flux out of the solid is q = -du/dn. With G the field of a unit source,
///
///   c u(x) = D u - S q + sum of strength G,   S q = int G q,   D u = -int dG/dn u,
///
/// where c is 1 inside the solid and 1/2 on its smooth boundary. Each body has its own equation.
namespace wallflux::bem {

enum class Order { constant, quadratic };

/// Of the integrals at targets on and beside an element. `fine` is right to 2e-5, and `rough` to
/// 1e-3 in half the time, which a coarse mesh's own error hides.
enum class Quadrature { fine, rough };

/// Nodes lie inside their element, so that u and q may jump at edges and corners.
struct Node {
  Vec3 point;
  Vec3 normal;
  double area = 0;  ///< The integral of the node's basis function.
  int element = 0;
};

/// A quadrature point, in the form that the kernels take.
struct SourcePoint {
  Vec3 point;
  Vec3 normal;
  mesh::PerNode weights;  ///< Area times each basis function.
};

/// A mesh with its nodes, numbered element by element.
class Boundary {
 public:
  /// With a `radial_axis`, areas are those that a section in 2D sweeps out. Only finite elements
  /// can solve such a part.
  Boundary(mesh::SurfaceMesh surface_mesh, Order order, std::optional<int> radial_axis = {},
           Quadrature quadrature = Quadrature::fine);

  const mesh::SurfaceMesh& mesh() const { return mesh_; }
  const std::vector<mesh::Patch>& patches() const { return patches_; }
  const std::vector<Node>& nodes() const { return nodes_; }
  Order order() const { return order_; }
  Quadrature quadrature() const { return quadrature_; }
  int size() const { return static_cast<int>(nodes_.size()); }
  int element_count() const { return static_cast<int>(patches_.size()); }
  int first_node(int element) const { return first_nodes_[element]; }
  const mesh::Basis& basis(int element) const;
  int surface_of(int node) const { return mesh_.elements[nodes_[node].element].surface; }
  int body_of(int node) const { return mesh_.elements[nodes_[node].element].body; }
  std::vector<int> nodes_of(const std::vector<int>& elements) const;
  /// The diagonal of the mesh's box, in m.
  double extent() const { return extent_; }
  /// The area that a unit of length sweeps out there: 2 pi r, or 1.
  double sweep(const Vec3& point) const { return radial_axis_ ? 2 * pi * point[*radial_axis_] : 1; }

  /// The value at a place on an element, from the values at all nodes.
  double interpolate(const double* values, int element, mesh::Local at) const;

  SourcePoint source_point(int element, mesh::WeightedLocal place) const;
  /// The element's rule for targets that are far (0), at middle distance (1) or close (2).
  static constexpr int rule_count = 3;
  std::vector<SourcePoint> rule(int element, int closeness) const;
  /// Those of every element. They are made when first asked for, which finite elements never do.
  using Rules = std::array<std::vector<SourcePoint>, rule_count>;
  const std::vector<Rules>& rules() const;

 private:
  mesh::SurfaceMesh mesh_;
  Order order_;
  std::optional<int> radial_axis_;
  Quadrature quadrature_;
  std::vector<mesh::Patch> patches_;
  double extent_;
  std::vector<Node> nodes_;
  std::vector<int> first_nodes_;
  struct Kept {
    std::once_flag made;
    std::vector<Rules> rules;
  };
  std::shared_ptr<Kept> kept_ = std::make_shared<Kept>();
};

/// The number of nodes that a mesh would have.
long count_nodes(const mesh::SurfaceMesh& mesh, Order order);

}  // namespace wallflux::bem
