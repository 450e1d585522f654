#include "fem/recovery.hpp"

#include <algorithm>

namespace wallflux::fem {
namespace {

/// Where little heat flows, the share of the error means little.
constexpr double greatest_error_share = 0.5;
/// The share of the error's energy that averaged gradients show. Under a wave of flux on a slab it
/// is 0.52 to 0.56, in 2D and 3D and at any size of cell.
constexpr double shown_share = 0.54;

mesh::Barycentric place_of_node(int dimension, int node) {
  mesh::Barycentric at{};
  for (const int corner :
       node <= dimension ? std::array{node, node} : mesh::simplex_edges[node - dimension - 1]) {
    at[corner] += 0.5;
  }
  return at;
}

Vec3 gradient_of(const Vector& field, const mesh::SimplexNodes& cell, int count,
                 const std::array<Vec3, 10>& of_shapes) {
  Vec3 sum;
  for (int i = 0; i < count; ++i) {
    sum += field[cell[i]] * of_shapes[i];
  }
  return sum;
}

}  // namespace

RecoveredGradient::RecoveredGradient(const mesh::VolumeMesh& mesh, const Vector& field)
    : mesh_(mesh), gradients_(mesh.bodies.size(), std::vector<Vec3>(mesh.points.size())) {
  const int count = mesh::simplex_node_count(mesh.dimension);
  Matrix weights = Matrix::Zero(field.size(), std::ssize(mesh.bodies));
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const mesh::SimplexNodes& cell = mesh.cells[c];
    const mesh::Simplex shape = mesh.simplex(cell);
    for (int i = 0; i < count; ++i) {
      const mesh::Barycentric at = place_of_node(mesh.dimension, i);
      // A curved cell may be flat at a corner, and its gradient there worthless.
      if (const double weight = shape.determinant(at); weight > 0) {
        gradients_[mesh.cell_bodies[c]][cell[i]] +=
            weight * gradient_of(field, cell, count, shape.gradients(at));
        weights(cell[i], mesh.cell_bodies[c]) += weight;
      }
    }
  }
  for (Index body = 0; body < weights.cols(); ++body) {
    for (Index node = 0; node < weights.rows(); ++node) {
      gradients_[body][node] = gradients_[body][node] / std::max(weights(node, body), 1e-300);
    }
  }
}

Vec3 RecoveredGradient::in_cell(int cell, const mesh::Barycentric& at) const {
  const auto shapes = mesh::simplex_shapes(mesh_.dimension, at);
  Vec3 sum;
  for (int i = 0; i < mesh::simplex_node_count(mesh_.dimension); ++i) {
    sum += shapes[i] * at_node(mesh_.cell_bodies[cell], mesh_.cells[cell][i]);
  }
  return sum;
}

Vector loads_of_error(const Elements& elements, const Solid& solid, const Vector& temperature) {
  const mesh::VolumeMesh& mesh = elements.mesh;
  const int count = mesh::simplex_node_count(mesh.dimension);
  const RecoveredGradient recovered(mesh, temperature);
  Vector loads = Vector::Zero(elements.nodes());
  for (int c = 0; c < std::ssize(mesh.cells); ++c) {
    const mesh::SimplexNodes& cell = mesh.cells[c];
    const mesh::Simplex shape = mesh.simplex(cell);
    const Material& material = solid.bodies[mesh.cell_bodies[c]];
    double energy = 1e-300;
    double error = 0;
    std::array<double, 10> outflows{};
    for (const auto& [at, weight] : mesh::simplex_quadrature(mesh.dimension)) {
      const double volume = weight * shape.determinant(at) * mesh.sweep(shape.position(at));
      const auto of_shapes = shape.gradients(at);
      const Vec3 gradient = gradient_of(temperature, cell, count, of_shapes);
      const Vec3 conducted = material.conduct(gradient, temperature[cell[0]]);
      const Vec3 miss = recovered.in_cell(c, at) - gradient;
      energy += volume * dot(gradient, conducted);
      error += volume * dot(miss, material.conduct(miss, temperature[cell[0]]));
      for (int i = 0; i < count; ++i) {
        outflows[i] += volume * dot(of_shapes[i], conducted);
      }
    }
    for (int i = 0; i < count; ++i) {
      loads[cell[i]] += std::min(error / shown_share / energy, greatest_error_share) * outflows[i];
    }
  }
  return loads;
}

}  // namespace wallflux::fem
