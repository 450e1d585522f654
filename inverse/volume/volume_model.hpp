#pragma once

#include "bem/conduction.hpp"
#include "core/key.hpp"
#include "fem/solid.hpp"

namespace wallflux::inverse {

/// A steady part as finite elements see it. Its boundary has one element for each face of the mesh.
///
/// The unknown is still one Kirchhoff potential u, that of a reference conductivity k0(T). A body
/// conducts it with the ratio k / k0. Where that ratio depends on temperature it is held at
/// `temperature`, and the problem is solved again until that agrees with the solution.
struct VolumeModel {
  std::shared_ptr<const fem::Elements> elements;
  fem::Solid solid;
  Vector temperature;  ///< K at the mesh's nodes; empty for the reference temperature.

  const mesh::VolumeMesh& mesh() const { return elements->mesh; }
  /// Of the body behind an element of the boundary.
  const fem::Material& material_of(int element) const {
    return solid.bodies[mesh().faces[element].body];
  }
  /// W at the mesh's nodes.
  Vector sources() const { return fem::Conduction(*elements, solid).sources(0); }

  /// Holds the ratios at the temperatures of a solution. Returns how far that moves them, as a
  /// share of their range, or 0 if no ratio depends on them.
  double hold_at(const bem::Kirchhoff& reference, const bem::Fields& solution);
};

/// The temperature at each node of the mesh, from the first column of the fields.
Vector interior_temperature(const bem::Kirchhoff& reference, const bem::Fields& fields);

std::shared_ptr<const bem::Boundary> boundary_of(const mesh::VolumeMesh& mesh);

/// Adds all that the factorisation depends on.
void add_to_key(Key& key, const VolumeModel& model, const bem::Kirchhoff& reference);

}  // namespace wallflux::inverse
