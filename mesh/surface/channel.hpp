#pragma once

#include "mesh/surface/duct.hpp"

namespace wallflux::mesh {

/// The surfaces that close a filled channel in 3D: the file's, or else its inlet and its exit.
std::vector<std::string> cap_names(const Channel& channel);

/// A round duct about a smooth curve through the channel's centreline points. Each line of its
/// wall ends where it meets the channel's caps on `body`, or without caps the faces. Throws
/// InputError if a cap is no surface of the mesh, or the centreline does not end on one.
Duct duct_of(const Channel& channel, const SurfaceMesh& body, double refinement);

/// Appends the wall of a channel in 2D.
void add_channel_circle(SurfaceMesh& mesh, const Channel& channel, int lines, int surface,
                        int body);

}  // namespace wallflux::mesh
