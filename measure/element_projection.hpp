#pragma once

#include <functional>
#include <span>
#include <vector>

#include "mesh/surface/basis.hpp"

/// A field that steps or peaks inside an element is badly represented by its values at the nodes.
/// Its least-squares projection has the same integral over the element, and the same first and
/// second moments. This serves boundary elements and the faces of finite elements alike.
namespace wallflux::measure {

using ByPosition = std::function<double(const Vec3&)>;

struct ElementPoint {
  mesh::PerNode shapes{};
  Vec3 point;
  double area = 0;  ///< Per unit area of the square.
};

/// An element as the image of the square [-1, 1]^2.
struct MappedElement {
  std::vector<double> areas;  ///< The integral of each node's shape function.
  std::function<ElementPoint(double, double)> at;
};

/// Points i/count, i stride/count (mod 1), with consecutive Fibonacci numbers. No two share a
/// coordinate, so a step along the element's edges is placed to 1/count, and any other nearly so.
struct Lattice {
  long count;
  long stride;
};
inline constexpr Lattice search_lattice{610, 377};
inline constexpr Lattice usual_lattice{4181, 2584};

/// The smallest lattice with so many points.
Lattice lattice_of(double count);

/// Visits the points of a lattice, each with the area that it stands for.
void for_each_point(const MappedElement& element, const Lattice& lattice,
                    const std::function<void(const ElementPoint&)>& visit);

/// A miss that does not matter: a small share of the range of a condition's values.
double slight_for(std::span<const double> values);

/// Whether the nodes' `values` depart from the field by more than `slight` at a lattice's points.
bool misses(const MappedElement& element, const ByPosition& field, const double* values,
            double slight, const Lattice& lattice = search_lattice);

/// Replaces the nodes' `values` by the projection, unless the field is not finite everywhere. With
/// `bounded`, they stay within what the field takes on the element; the integral is still kept.
void project(const MappedElement& element, const ByPosition& field, bool bounded, double* values,
             const Lattice& lattice = usual_lattice);

}  // namespace wallflux::measure
