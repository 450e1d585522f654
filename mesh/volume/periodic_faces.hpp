#pragma once

#include "mesh/geometry/solid_model.hpp"

namespace wallflux::mesh {

/// Has Gmsh give the second surface the mesh of the first, wherever their faces match. Whether all
/// do is judged on the mesh.
void copy_periodic_mesh(const SolidModel& model, const PeriodicPair& pair);

}  // namespace wallflux::mesh
