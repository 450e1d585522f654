#include "study/steady/model/projection.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "mesh/search/box_tree.hpp"

namespace wallflux::study::steady {
namespace {

/// A fit that misses no point of a table by this many slight misses has only smoothed its noise.
constexpr double step_miss = 20;

measure::MappedElement mapped(const bem::Boundary& boundary, int element) {
  const mesh::Patch& patch = boundary.patches()[element];
  const mesh::Basis& basis = boundary.basis(element);
  std::vector<double> areas(basis.size());
  for (int i = 0; i < basis.size(); ++i) {
    areas[i] = boundary.nodes()[boundary.first_node(element) + i].area;
  }
  return {areas, [&patch, &basis](double a, double b) {
            const auto [at, weight] = mesh::from_square(patch.shape(), a, b);
            const mesh::Tangents here = patch.tangents(at);
            return measure::ElementPoint{basis(at), here.point, weight * norm(here.area())};
          }};
}

/// Calls visit(element, offset of its first node among those of `elements`).
template <typename Visit>
void for_each_element(const bem::Boundary& boundary, const std::vector<int>& elements,
                      Visit visit) {
  std::size_t first = 0;
  for (const int element : elements) {
    visit(element, first);
    first += boundary.basis(element).size();
  }
}

}  // namespace

void integrate_formula(const bem::Boundary& boundary, const std::vector<int>& elements,
                       const ByPosition& formula, bool bounded, std::vector<double>& values) {
  const double slight = measure::slight_for(values);
  for_each_element(boundary, elements, [&](int element, std::size_t first) {
    if (measure::misses(mapped(boundary, element), formula, &values[first], slight)) {
      measure::project(mapped(boundary, element), formula, bounded, &values[first]);
    }
  });
}

void integrate_table(const bem::Boundary& boundary, const Samples& table,
                     const measure::SurfaceFit& fit, bool bounded, std::vector<double>& values) {
  const double slight = measure::slight_for(table.values);
  std::vector<Vec3> points;
  std::vector<double> readings;
  std::set<int> missed;
  double worst = 0;
  for (std::size_t s = 0; s < table.size(); ++s) {
    if (const mesh::Location& place = fit.places()[s]; place.element >= 0) {
      points.push_back(table.points[s]);
      readings.push_back(table.values[s]);
      const double miss = std::abs(table.values[s] - fit(place.element, place.at));
      worst = std::max(worst, miss);
      if (miss > slight) {
        missed.insert(place.element);
      }
    }
  }
  if (worst < step_miss * slight) {
    return;
  }
  const mesh::BoxTree tree = mesh::tree_of_points(points);
  const ByPosition nearest = [&](const Vec3& point) {
    double least = infinity;
    int found = 0;
    tree.nearest_first(point, least, [&](int i) {
      found = i;
      return least = distance(points[i], point);
    });
    return readings[found];
  };
  for_each_element(boundary, fit.elements(), [&](int element, std::size_t first) {
    if (missed.contains(element)) {
      measure::project(mapped(boundary, element), nearest, bounded, &values[first]);
    }
  });
}

void integrate_product(const bem::Boundary& boundary, const std::vector<int>& elements,
                       const ByPosition& h, const ByPosition& fluid,
                       const std::vector<double>& h_values, std::vector<double>& fluid_values) {
  const double slight = measure::slight_for(fluid_values);
  for_each_element(boundary, elements, [&](int element, std::size_t first) {
    if (!measure::misses(mapped(boundary, element), fluid, &fluid_values[first], slight)) {
      return;
    }
    double conductance = 0;
    double weighted = 0;
    measure::for_each_point(mapped(boundary, element), measure::usual_lattice,
                            [&](const measure::ElementPoint& here) {
                              conductance += here.area * h(here.point);
                              weighted += here.area * h(here.point) * fluid(here.point);
                            });
    const auto own = std::span(fluid_values).subspan(first, boundary.basis(element).size());
    double node_conductance = 0;
    double node_weighted = 0;
    for (int i = 0; i < std::ssize(own); ++i) {
      const double share =
          boundary.nodes()[boundary.first_node(element) + i].area * h_values[first + i];
      node_conductance += share;
      node_weighted += share * own[i];
    }
    const double shift = weighted / conductance - node_weighted / node_conductance;
    for (double& value : own) {
      value += std::isfinite(shift) ? shift : 0;
    }
  });
}

}  // namespace wallflux::study::steady
