#pragma once

#include "mesh/channel/surroundings.hpp"
#include "study/steady/locate/outcome.hpp"

namespace wallflux::study::steady {

/// Between each two points of a centreline.
inline constexpr int thickness_stations = 24;

/// At those points of the channel's axis: the thickness of solid out to the nearest face.
std::vector<double> wall_thicknesses(const mesh::Channel& channel, const mesh::Surroundings& faces);

ChannelShape shape_of(const mesh::Channel& channel, const mesh::Surroundings& faces);

/// The edges between the surfaces of a part, or in 2D its whole boundary.
Lines outline_of(const mesh::SurfaceMesh& part);

/// A point on the wall of one channel, taken to the same length and angle on the other. Any other
/// point stays.
Vec3 carried(const Vec3& point, const mesh::Channel& from, const mesh::Channel& to);

}  // namespace wallflux::study::steady
