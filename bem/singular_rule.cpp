#include "bem/singular_rule.hpp"

#include "core/gauss.hpp"

namespace wallflux::bem {
namespace {

using mesh::Local;
using mesh::WeightedLocal;

/// On each side of the pole r = s^3, which turns ln r dr into the mild s^2 ln s ds. A higher
/// power would put points so close to the pole that rounding spoils the double layer.
std::vector<WeightedLocal> line_rule(double pole) {
  std::vector<WeightedLocal> rule;
  for (const double reach : {-1 - pole, 1 - pole}) {
    for (const auto& [x, weight] : gauss_legendre(16)) {
      const double s = (1 + x) / 2;
      rule.push_back({{pole + reach * s * s * s, 0}, 1.5 * weight * std::abs(reach) * s * s});
    }
  }
  return rule;
}

/// The triangle from the pole to one edge, in polar form: its Jacobian cancels 1/r. Along the
/// edge, t = foot + height sinh(w) cancels the peak at the foot of the perpendicular, measured in
/// the tangent plane so that skewed and slender elements cost no more.
void add_sector(std::vector<WeightedLocal>& rule, const mesh::Tangents& plane, Local pole,
                Local from, Local to, bool rough) {
  const Local start{from.u - pole.u, from.v - pole.v};
  const Local step{to.u - from.u, to.v - from.v};
  const Vec3 corner = start.u * plane.by_u + start.v * plane.by_v;
  const Vec3 edge = step.u * plane.by_u + step.v * plane.by_v;
  const double foot = -dot(corner, edge) / dot(edge, edge);
  const double height = norm(cross(corner, edge)) / dot(edge, edge);
  const double first = std::asinh(-foot / height);
  const double range = std::asinh((1 - foot) / height) - first;
  const double twice_area = std::abs(start.u * step.v - start.v * step.u);
  const int angles =
      std::min(20, rough ? 3 + static_cast<int>(range) : 5 + static_cast<int>(1.6 * range));
  const std::vector<GaussPoint>& rays = gauss_legendre(rough ? 4 : 6);
  for (const GaussPoint& angle : gauss_legendre(angles)) {
    const double growth = std::exp(first + range * (1 + angle.x) / 2);
    const double t = foot + height * (growth - 1 / growth) / 2;
    const double dt = height * (growth + 1 / growth) / 2 * range * angle.weight / 2;
    for (const GaussPoint& ray : rays) {
      const double s = (1 + ray.x) / 2;
      rule.push_back({{pole.u + s * (start.u + t * step.u), pole.v + s * (start.v + t * step.v)},
                      twice_area * s * dt * ray.weight / 2});
    }
  }
}

}  // namespace

std::vector<WeightedLocal> singular_rule(const mesh::Patch& patch, Local pole,
                                         Quadrature quadrature) {
  if (patch.shape() == mesh::Shape::line) {
    return line_rule(pole.u);
  }
  const std::vector<Local>& corners = mesh::geometry_basis(patch.shape()).nodes();
  const int count = mesh::corner_count(patch.shape());
  const mesh::Tangents plane = patch.tangents(pole);
  std::vector<WeightedLocal> rule;
  rule.reserve(320);
  for (int edge = 0; edge < count; ++edge) {
    add_sector(rule, plane, pole, corners[edge], corners[(edge + 1) % count],
               quadrature == Quadrature::rough);
  }
  return rule;
}

}  // namespace wallflux::bem
