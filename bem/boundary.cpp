#include "bem/boundary.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "mesh/search/surface_locator.hpp"

namespace wallflux::bem {
namespace {

using mesh::Basis;
using mesh::Shape;

/// On surfaces the nodes are Gauss points, where collocation comes closest to Galerkin's method.
/// On lines they are those of Silieti (2004), equation 6.16.
const Basis& basis_of(Shape shape, Order order) {
  const auto on_gauss_points = [](Shape of) {
    std::vector<mesh::Local> nodes;
    for (const mesh::WeightedLocal& place : mesh::quadrature_rule(of, 3)) {
      nodes.push_back(place.at);
    }
    return Basis(nodes);
  };
  const auto on_centre = [](Shape of) { return Basis(std::vector{mesh::centre_of(of)}); };
  static const std::array<Basis, 3> constant{on_centre(Shape::line), on_centre(Shape::triangle),
                                             on_centre(Shape::quadrilateral)};
  static const std::array<Basis, 3> quadratic{Basis({{-0.75, 0}, {0, 0}, {0.75, 0}}),
                                              on_gauss_points(Shape::triangle),
                                              on_gauss_points(Shape::quadrilateral)};
  return (order == Order::constant ? constant : quadratic)[static_cast<int>(shape)];
}

/// Gauss points in each direction, for each closeness.
std::array<int, Boundary::rule_count> rule_orders(Shape shape, Order order) {
  if (shape == Shape::line) {
    return {5, 7, 10};
  }
  return order == Order::constant ? std::array{2, 3, 5} : std::array{3, 4, 6};
}

}  // namespace

Boundary::Boundary(mesh::SurfaceMesh surface_mesh, Order order, std::optional<int> radial_axis,
                   Quadrature quadrature)
    : mesh_(std::move(surface_mesh)),
      order_(order),
      radial_axis_(radial_axis),
      quadrature_(quadrature),
      patches_(mesh::patches_of(mesh_)),
      extent_(mesh::extent_of(mesh_)) {
  first_nodes_.push_back(0);
  for (int e = 0; e < element_count(); ++e) {
    first_nodes_.push_back(first_nodes_.back() + basis(e).size());
  }
  nodes_.resize(first_nodes_.back());
#pragma omp parallel for if (element_count() > 200)
  for (int e = 0; e < element_count(); ++e) {
    const std::vector<SourcePoint> finest = rule(e, rule_count - 1);
    for (int i = 0; i < basis(e).size(); ++i) {
      const mesh::Local at = basis(e).nodes()[i];
      Node& node =
          nodes_[first_nodes_[e] + i] = {patches_[e].point(at), patches_[e].normal(at), 0, e};
      for (const SourcePoint& source : finest) {
        node.area += source.weights[i];
      }
    }
  }
}

std::vector<SourcePoint> Boundary::rule(int element, int closeness) const {
  const Shape shape = patches_[element].shape();
  std::vector<SourcePoint> points;
  for (const auto& place : mesh::quadrature_rule(shape, rule_orders(shape, order_)[closeness])) {
    points.push_back(source_point(element, place));
  }
  return points;
}

const std::vector<Boundary::Rules>& Boundary::rules() const {
  std::call_once(kept_->made, [&] {
    kept_->rules.resize(patches_.size());
    parallel_for(element_count(), [&](int e) {
      for (int closeness = 0; closeness < rule_count; ++closeness) {
        kept_->rules[e][closeness] = rule(e, closeness);
      }
    });
  });
  return kept_->rules;
}

const Basis& Boundary::basis(int element) const {
  return basis_of(patches_[element].shape(), order_);
}

std::vector<int> Boundary::nodes_of(const std::vector<int>& elements) const {
  std::vector<int> nodes;
  for (const int e : elements) {
    for (int node = first_nodes_[e]; node < first_nodes_[e + 1]; ++node) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

double Boundary::interpolate(const double* values, int element, mesh::Local at) const {
  const mesh::PerNode shares = basis(element)(at);
  double sum = 0;
  for (int i = 0; i < basis(element).size(); ++i) {
    sum += shares[i] * values[first_nodes_[element] + i];
  }
  return sum;
}

SourcePoint Boundary::source_point(int element, mesh::WeightedLocal place) const {
  const mesh::Tangents here = patches_[element].tangents(place.at);
  const Vec3 area = here.area();
  const double jacobian = norm(area);
  SourcePoint source{here.point, area / jacobian, basis(element)(place.at)};
  for (double& weight : source.weights) {
    weight *= jacobian * place.weight * sweep(here.point);
  }
  return source;
}

long count_nodes(const mesh::SurfaceMesh& mesh, Order order) {
  long count = 0;
  for (const mesh::Element& element : mesh.elements) {
    count += basis_of(element.shape, order).size();
  }
  return count;
}

}  // namespace wallflux::bem
