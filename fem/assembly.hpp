#pragma once

#include <functional>

#include "fem/sparse.hpp"
#include "mesh/volume/volume_mesh.hpp"

/// The integrals over cells and interfaces. Each is added to a matrix that has room for it.
namespace wallflux::fem {

/// A factor on an integrand that depends on the temperatures on the two sides of a place, which
/// differ only across a contact. Without a `temperature` at the nodes, it is 1.
struct Weight {
  const Vector* temperature = nullptr;
  std::function<double(double, double)> of;
};

/// Zeros wherever two nodes are in one of these sets.
Sparse pattern_of(Index nodes, const std::vector<std::vector<int>>& sets);

/// N_i N_j over a body.
void add_mass(const mesh::VolumeMesh& mesh, int body, Sparse& matrix);

/// grad N_i . grad N_j over a body, or with a `direction` the product of the slopes along it.
void add_stiffness(const mesh::VolumeMesh& mesh, int body, const std::optional<Vec3>& direction,
                   const Weight& weight, Sparse& matrix);

/// [N_i] [N_j] over these interfaces, where [ ] is the jump from one side to the other.
void add_jump_mass(const mesh::VolumeMesh& mesh, const std::vector<int>& interfaces,
                   const Weight& weight, Sparse& matrix);

}  // namespace wallflux::fem
