#pragma once

#include <span>
#include <vector>

#include "bem/kernel.hpp"

namespace wallflux::bem {

/// A point at which the layer potentials are wanted.
struct Target {
  Vec3 point;
  int body = 0;    ///< Only this body's elements and sources act on it.
  Vec3 direction;  ///< For Response::flux.
  /// For a target on the boundary, strictly inside this element. Its potential alone is defined.
  int element = -1;
  mesh::Local at;
};

/// One target for each node.
std::vector<Target> node_targets(const Boundary& boundary);

/// The integrals S and D over one element, for each target and basis function. It also holds the
/// scratch space, so keep one for each thread.
class Columns {
 public:
  const double* single(int basis_function) const { return &single_[basis_function * stride_]; }
  const double* dipole(int basis_function) const { return &dipole_[basis_function * stride_]; }

 private:
  friend class Influence;
  long stride_ = 0;
  std::vector<double> single_;
  std::vector<double> dipole_;
  std::vector<SourcePoint> rule_;
  std::vector<double> gathered_;
};

/// Integrates elements for a fixed set of targets, as accurately as the boundary asks. Distant
/// targets take a Gauss rule chosen by distance. For close ones the element is halved again and
/// again, and each piece serves all the targets that are far enough from it. It is fastest when
/// targets that follow each other lie close together.
class Influence {
 public:
  Influence(const Boundary& boundary, std::vector<Target> targets, Response response);

  void integrate(int element, Columns& columns) const;

 private:
  /// A rectangle in the square of mesh::from_square.
  struct Piece {
    mesh::Local centre;
    mesh::Local half{1, 1};
    int depth = 0;
  };
  struct Group {
    Vec3 centre;
    double radius = 0;
  };

  int closeness(const mesh::Patch& patch, int group, std::vector<int>& too_close) const;
  void integrate_close(int element, std::span<int> targets, Columns& columns) const;
  void add_singular(int element, int target, Columns& columns) const;
  void add_subdivided(int element, Piece piece, std::span<int> targets, Columns& columns) const;
  void add_piece(int element, Piece piece, std::span<const int> targets, Columns& columns) const;

  const Boundary& boundary_;
  const std::vector<Boundary::Rules>& rules_;
  std::vector<Target> targets_;
  Kernel kernel_;
  int roughness_;  ///< The number of the Quadrature.
  long padded_;
  std::vector<double> coordinates_;
  std::vector<Group> groups_;
  bool one_body_ = true;
};

}  // namespace wallflux::bem
