#include "measure/cell_projection.hpp"

#include "core/matrix.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::measure {

mesh::PerNode project_cells(const mesh::Patch& patch, const std::vector<Vec3>& points,
                            const std::vector<double>& values) {
  // Gauss points crowd at the element's edges, as a solver's cells do at a rim.
  constexpr int order = 32;
  std::vector<Vec3> near;
  std::vector<double> near_values;
  for (std::size_t s = 0; s < points.size(); ++s) {
    if (const Vec3 apart = points[s] - patch.centre();
        dot(apart, apart) < 2 * patch.radius() * patch.radius()) {
      near.push_back(points[s]);
      near_values.push_back(values[s]);
    }
  }
  mesh::PerNode result{};
  if (near.empty()) {
    return result;
  }
  const mesh::BoxTree tree = mesh::tree_of_points(near);
  const mesh::Basis& basis = mesh::geometry_basis(patch.shape());
  Matrix mass = Matrix::Zero(basis.size(), basis.size());
  Vector load = Vector::Zero(basis.size());
  for (const auto& [at, weight] : mesh::quadrature_rule(patch.shape(), order)) {
    const mesh::Tangents here = patch.tangents(at);
    const mesh::PerNode shares = basis(at);
    const auto shape = Vector::Map(shares.data(), basis.size());
    const double area = weight * norm(here.area());
    mass += area * shape.lazyProduct(shape.transpose());
    load += area * near_values[mesh::nearest_point(tree, near, here.point)] * shape;
  }
  Vector::Map(result.data(), basis.size()) = solve(std::move(mass), load);
  return result;
}

}  // namespace wallflux::measure
