#pragma once

#include "io/case/case_file.hpp"
#include "mesh/geometry/geometry.hpp"

namespace wallflux::io {

/// One entry of [[geometry.channel]]. Refuses one that meets a channel of the geometry so far.
mesh::Channel read_channel(const Section& entry, const mesh::Geometry& geometry);

/// Reads a plate's channels from `section`, and refuses one that does not run through it.
void read_plate_channels(const Section& section, mesh::Geometry& geometry);

/// Reads [geometry.detect], if `section` has it.
void read_channel_region(const Section& section, mesh::Geometry& geometry);

}  // namespace wallflux::io
