#pragma once

#include "fem/solid.hpp"

namespace wallflux::fem {

/// The gradient of a field, made continuous within each body by averaging at the nodes. It is more
/// accurate than the cells' own, so their difference measures the error (Zienkiewicz and Zhu 1987).
class RecoveredGradient {
 public:
  /// The mesh must outlive it.
  RecoveredGradient(const mesh::VolumeMesh& mesh, const Vector& field);

  const Vec3& at_node(int body, int node) const { return gradients_[body][node]; }
  Vec3 in_cell(int cell, const mesh::Barycentric& at) const;

 private:
  const mesh::VolumeMesh& mesh_;
  std::vector<std::vector<Vec3>> gradients_;
};

/// Elements conduct too well: the error of a heat rate is the energy of the solution's error. These
/// are the loads, in W at the nodes, that take from each cell's conductivity the share of its
/// energy that is error. The response to them estimates the smooth part of the exact solution less
/// this.
Vector loads_of_error(const Elements& elements, const Solid& solid, const Vector& temperature);

}  // namespace wallflux::fem
