#pragma once

#include <map>
#include <mutex>

#include "fem/sparse.hpp"
#include "mesh/search/simplex_locator.hpp"

namespace wallflux::fem {

/// What the finite elements of a part hold that depends on no material and no condition.
///
/// A field on the boundary has a value for each node of each surface, surface after surface, so a
/// node on an edge between two surfaces has two. Their positions in that list are called slots.
struct Elements {
  struct Surface {
    Index first = 0;  ///< Its first slot.
    Index count = 0;
    double area = 0;  ///< m2; m in a plane, 1 in 1D
  };

  struct Body {
    Sparse mass;     ///< The integral of N_i N_j over it.
    Vector volumes;  ///< That of each N.
    double volume = 0;
  };
  /// The interfaces between two bodies, or of a periodic one, whose sides have their own nodes.
  struct Joint {
    std::array<int, 2> bodies{};
    bool periodic = false;
    std::vector<int> interfaces;
    Sparse jump_mass;      ///< The integral of [N_i] [N_j], the jumps from side to side.
    double face_size = 0;  ///< m, of the smallest.
  };

  /// `known_ordering` may be that of a mesh with the same cells.
  explicit Elements(mesh::VolumeMesh volume_mesh,
                    std::shared_ptr<const SparseCholesky> known_ordering = nullptr);

  /// The integral of grad N_i . grad N_j over a body, or of the product of the slopes along a
  /// direction. Each is made when first asked for.
  const Sparse& stiffness(int body, const std::optional<Vec3>& direction = {}) const;

  Index nodes() const { return std::ssize(mesh.points); }
  Index slots() const { return std::ssize(slot_nodes); }
  int slot(int surface, int node) const;
  /// The slots of one surface in a field on the boundary, or in each of several.
  template <typename Field>
  auto on(int surface, Field&& field) const {
    return field.middleRows(surfaces[surface].first, surfaces[surface].count);
  }
  /// A field of the solid, or each of several, at the slots.
  Matrix on_boundary(const Eigen::Ref<const Matrix>& fields) const;
  /// Adds the boundary's mass, scaled on both sides by the roots of `conductances` at the slots,
  /// to a matrix on the pattern.
  void add_boundary(const Vector& conductances, Sparse& matrix) const;
  /// The mean over a surface.
  double mean(int surface, const Vector& field) const;
  /// The positions of a surface's slots.
  std::vector<Vec3> points(int surface) const;

  /// Interpolates a field of the solid at places on cells or faces: (places, nodes).
  Sparse node_sampler(const std::vector<mesh::SimplexPlace>& places) const;
  /// Interpolates a field of the boundary at places on faces: (places, slots). A place without
  /// an element gets an empty row.
  Sparse slot_sampler(const std::vector<mesh::SimplexPlace>& places) const;

  mesh::VolumeMesh mesh;
  Sparse pattern;  ///< Zeros wherever a cell or a joint couples two nodes.
  std::vector<Body> bodies;
  std::vector<Joint> joints;
  std::vector<Surface> surfaces;
  std::vector<int> slot_nodes;
  Sparse boundary_mass;  ///< (slots, slots): the integral of N_i N_j over each surface.
  Sparse loads;          ///< (nodes, slots): the same, which turns fluxes into heat rates.
  Vector areas;          ///< The integral of each slot's N, which is nil at a triangle's corner.
  Vector shares;         ///< Positive areas with the same sum, for weighing.
  /// Holds the ordering for the pattern; copy it to factorise.
  std::shared_ptr<const SparseCholesky> ordering;

 private:
  mutable std::mutex assembling_;
  mutable std::map<std::array<double, 4>, Sparse> stiffnesses_;
};

}  // namespace wallflux::fem
