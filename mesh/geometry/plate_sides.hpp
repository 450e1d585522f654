#pragma once

#include "mesh/geometry/geometry.hpp"

/// The sides of a plate: named apart, planes of symmetry, or periodic.
namespace wallflux::mesh {

/// "x_min", "x_max", "y_min" or "y_max".
std::string side_name(int axis, bool high);

enum class SideKind { plain, mirror, periodic };
SideKind side_kind(const Geometry& geometry, int axis, bool high);

/// Gives the named sides surfaces of their own. `centres` are those of the elements of "sides",
/// and the result is the surface of each. If none is left to "sides", the first takes its place.
std::vector<int> name_sides(const Geometry& geometry, const std::vector<Vec3>& centres,
                            std::vector<std::string>& surfaces);

/// A hole, and its copies whole pitches away that reach into a periodic plate.
std::vector<Hole> periodic_images(const Geometry& geometry, const Hole& hole);

/// Whether a hole crosses a side.
bool is_cut(const Plate& plate, int dimension, const Hole& hole);
/// The share of a hole that planes of symmetry leave in the plate: 1, 1/2 or 1/4.
double modelled_share(const Geometry& geometry, const Hole& hole);

/// The point of the plate that stands for one beyond a plane of symmetry or a periodic side.
Vec3 into_plate(const Geometry& geometry, Vec3 point);

}  // namespace wallflux::mesh
