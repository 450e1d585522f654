#pragma once

#include "io/case/case_file.hpp"
#include "mesh/geometry/geometry.hpp"

namespace wallflux::io {

/// Takes from the [surface.NAME] tables what belongs to the geometry: a plate's named sides, the
/// planes of symmetry and the periodic pairs. A plate's holes are read afterwards.
void read_symmetry(const Section& root, mesh::Geometry& geometry);

/// Refuses a hole that leaves its plate, unless through a periodic side, or a plane of symmetry
/// that halves it.
void check_hole_in_plate(const Section& entry, const mesh::Geometry& geometry,
                         const mesh::Hole& hole);

}  // namespace wallflux::io
