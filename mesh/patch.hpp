#pragma once

#include "mesh/basis.hpp"

namespace wallflux::mesh {

/// An element at one place. A line is taken as a strip of unit depth, with by_v along z.
struct Tangents {
  Vec3 point;
  Vec3 by_u;
  Vec3 by_v;

  /// The outward normal times the area per unit of reference area.
  Vec3 area() const { return cross(by_u, by_v); }
  /// The surface gradient of a function with these derivatives by u and v.
  Vec3 gradient(double of_u, double of_v) const {
    const Vec3 normal = area();
    return cross(of_u * by_v - of_v * by_u, normal) / dot(normal, normal);
  }
};

/// The curved shape of one element.
class Patch {
 public:
  Patch(const SurfaceMesh& mesh, const Element& element);

  Shape shape() const { return shape_; }
  Vec3 point(Local at) const { return sum(monomials(at)); }
  Tangents tangents(Local at) const {
    return {point(at), sum(monomials_by_u(at)),
            shape_ == Shape::line ? Vec3{0, 0, 1} : sum(monomials_by_v(at))};
  }
  /// point(to) - point(from), without the cancellation that spoils it for close places.
  Vec3 chord(Local from, Local to) const {
    const Local middle{(from.u + to.u) / 2, (from.v + to.v) / 2};
    const double du = to.u - from.u;
    const double dv = to.v - from.v;
    const Vec3 by_u = sum(monomials_by_u({middle.u, from.v}));
    return du * by_u + dv * sum(monomials_by_v({to.u, middle.v}));
  }
  Vec3 normal(Local at) const { return normalised(tangents(at).area()); }
  /// The place on the element that is closest to `target`.
  Local closest(const Vec3& target) const;

  /// A sphere that holds the element.
  const Vec3& centre() const { return centre_; }
  double radius() const { return radius_; }
  /// In m2, or m for a line.
  double area() const { return area_; }
  /// The side of a square of the same area, or a line's length.
  double size() const { return shape_ == Shape::line ? area_ : std::sqrt(area_); }

 private:
  Vec3 sum(const PerNode& terms) const {
    Vec3 result;
    for (std::size_t m = 0; m < terms.size(); ++m) {
      result += terms[m] * coefficients_[m];
    }
    return result;
  }
  Local closest_on_edge(const Vec3& target, Local from, Local to) const;

  Shape shape_;
  std::array<Vec3, 9> coefficients_{};
  Vec3 centre_;
  double radius_ = 0;
  double area_ = 0;
};

std::vector<Patch> patches_of(const SurfaceMesh& mesh);

}  // namespace wallflux::mesh
