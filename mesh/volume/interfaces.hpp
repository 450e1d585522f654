#pragma once

#include "mesh/volume/volume_mesh.hpp"

namespace wallflux::mesh {

/// Finds the faces between cells of different bodies. Refuses a side of a cell that is neither
/// shared nor on the boundary, since no heat would cross it.
void find_interfaces(VolumeMesh& mesh);

/// Gives each side of the interfaces between these pairs of bodies its own nodes, so that the
/// temperature may jump there.
void part_bodies(VolumeMesh& mesh, const std::vector<BodyPair>& pairs);

/// Turns the faces of two surfaces into periodic interfaces. Refuses them unless one is the other
/// moved along a straight line, node for node.
void tie_surfaces(VolumeMesh& mesh, const PeriodicPair& pair);

/// The connected piece of the part that holds each node, from 0.
std::vector<int> pieces_of_nodes(const VolumeMesh& mesh);

}  // namespace wallflux::mesh
