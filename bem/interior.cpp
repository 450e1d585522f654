#include "bem/interior.hpp"

#include <algorithm>
#include <deque>

namespace wallflux::bem {
namespace {

/// The skin's depth, as a fraction of its element's size.
double skin_fraction(Order order) { return order == Order::constant ? 0.6 : 0.15; }

int body_count(const Boundary& boundary) {
  int count = 0;
  for (const mesh::Element& element : boundary.mesh().elements) {
    count = std::max(count, element.body + 1);
  }
  return count;
}

std::deque<mesh::SurfaceLocator> locators_by_body(const Boundary& boundary) {
  std::vector<std::vector<int>> elements(body_count(boundary));
  for (int e = 0; e < boundary.element_count(); ++e) {
    elements[boundary.mesh().elements[e].body].push_back(e);
  }
  std::deque<mesh::SurfaceLocator> locators;
  for (std::vector<int>& of_body : elements) {
    locators.emplace_back(boundary.patches(), std::move(of_body));
  }
  return locators;
}

std::vector<FieldValue> integrate_at(const Boundary& boundary, const std::vector<Source>& sources,
                                     const Fields& fields, const std::vector<Target>& points) {
  const int dimension = boundary.mesh().dimension;
  std::vector<Target> directed;
  for (const Target& point : points) {
    for (int axis = 0; axis < dimension; ++axis) {
      directed.push_back({point.point, point.body});
      directed.back().direction[axis] = 1;
    }
  }
  const Matrix potential = evaluate(boundary, points, Response::potential, sources, fields);
  const Matrix flux = evaluate(boundary, directed, Response::flux, sources, fields);
  std::vector<FieldValue> values(points.size());
  for (Index p = 0; p < potential.rows(); ++p) {
    values[p].potential = potential(p, 0);
    for (int axis = 0; axis < dimension; ++axis) {
      values[p].flux[axis] = flux(p * dimension + axis, 0);
    }
  }
  return values;
}

/// Where a point is integrated: itself, or the inner side of the skin below its foot.
struct Stand {
  mesh::Location foot;
  Vec3 inwards;
  double depth = 0;  ///< 0 for a point that stays where it is.
};

Stand stand_for(const Boundary& boundary, const mesh::SurfaceLocator& locate, const Vec3& point) {
  Stand stand{locate(point)};
  const mesh::Patch& patch = boundary.patches()[stand.foot.element];
  const Vec3 foot = patch.point(stand.foot.at);
  const bool touches = stand.foot.distance < 1e-7 * patch.size();
  stand.inwards = touches ? -patch.normal(stand.foot.at) : (point - foot) / stand.foot.distance;
  // In a thin wedge the skin is thinner too: its inner side must stay clear of the far wall.
  const double full = skin_fraction(boundary.order()) * patch.size();
  for (double depth = full; depth > std::max(stand.foot.distance, 1e-4 * full); depth /= 2) {
    if (locate(foot + depth * stand.inwards, stand.foot.element).distance > 0.6 * depth) {
      stand.depth = depth;
      break;
    }
  }
  return stand;
}

}  // namespace

std::vector<int> bodies_at(const Boundary& boundary, const std::vector<Vec3>& points) {
  const Fields ones{Matrix::Ones(boundary.size(), 1), Matrix::Zero(boundary.size(), 1),
                    Matrix(0, 1)};
  std::vector<int> bodies(points.size(), -1);
  for (int body = 0; body < body_count(boundary); ++body) {
    std::vector<Target> targets;
    targets.reserve(points.size());
    for (const Vec3& point : points) {
      targets.push_back({point, body});
    }
    const Matrix share = evaluate(boundary, targets, Response::potential, {}, ones);
    for (Index p = 0; p < share.rows(); ++p) {
      if (share(p, 0) > 0.5) {
        bodies[p] = body;
      }
    }
  }
  return bodies;
}

FieldValue value_on(const Boundary& boundary, const Fields& fields, const mesh::Location& place) {
  const mesh::Basis& basis = boundary.basis(place.element);
  const mesh::PerNode by_u = basis.combine(mesh::monomials_by_u(place.at));
  const mesh::PerNode by_v = basis.combine(mesh::monomials_by_v(place.at));
  double of_u = 0;
  double of_v = 0;
  for (int i = 0; i < basis.size(); ++i) {
    of_u += by_u[i] * fields.potential(boundary.first_node(place.element) + i, 0);
    of_v += by_v[i] * fields.potential(boundary.first_node(place.element) + i, 0);
  }
  const mesh::Tangents here = boundary.patches()[place.element].tangents(place.at);
  const double outflow = boundary.interpolate(fields.flux.data(), place.element, place.at);
  return {boundary.interpolate(fields.potential.data(), place.element, place.at),
          outflow * normalised(here.area()) - here.gradient(of_u, of_v)};
}

std::vector<FieldValue> values_inside(const Boundary& boundary, const std::vector<Source>& sources,
                                      const Fields& fields, const std::vector<Target>& points) {
  const std::deque<mesh::SurfaceLocator> locators = locators_by_body(boundary);
  std::vector<Stand> stands;
  std::vector<Target> moved;
  for (const Target& point : points) {
    const Stand& stand =
        stands.emplace_back(stand_for(boundary, locators[point.body], point.point));
    const double shift = std::max(0.0, stand.depth - stand.foot.distance);
    moved.push_back({point.point + shift * stand.inwards, point.body});
  }
  std::vector<FieldValue> values = integrate_at(boundary, sources, fields, moved);
  for (std::size_t p = 0; p < points.size(); ++p) {
    const auto& [foot, inwards, depth] = stands[p];
    const FieldValue inner = values[p];
    FieldValue outer = value_on(boundary, fields, foot);
    if (depth == 0) {
      const bool on_edge = foot.distance < 1e-5 * boundary.patches()[foot.element].size();
      values[p] = on_edge ? outer : inner;
      continue;
    }
    if (boundary.order() == Order::constant) {  // It has no gradient along the surface of its own.
      outer.flux += inner.flux - dot(inner.flux, inwards) * inwards;
    }
    const double share = foot.distance / depth;
    values[p].flux = outer.flux + share * (inner.flux - outer.flux);
    values[p].potential =
        inner.potential + (depth - foot.distance) * dot(values[p].flux + inner.flux, inwards) / 2;
  }
  return values;
}

}  // namespace wallflux::bem
