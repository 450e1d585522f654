#include "fem/assembly.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel.hpp"

namespace wallflux::fem {
namespace {

/// The lower triangle of a cell's matrix.
using Local = std::array<std::array<double, 10>, 10>;

double value_at(const Vector& field, const mesh::SimplexNodes& nodes,
                const std::array<double, 10>& shapes, int count) {
  double sum = 0;
  for (int i = 0; i < count; ++i) {
    sum += shapes[i] * field[nodes[i]];
  }
  return sum;
}

void scatter(const Local& local, const mesh::SimplexNodes& rows, const mesh::SimplexNodes& columns,
             int count, double sign, Sparse& matrix) {
  std::array<int, 10> rising{0, 1, 2, 3, 4, 5, 6, 7, 8, 9};
  std::ranges::sort(std::span(rising).first(count), {}, [&](int j) { return columns[j]; });
  for (int i = 0; i < count; ++i) {
    int entry = matrix.starts[rows[i]];
    for (const int j : std::span(rising).first(count)) {
      while (matrix.indices[entry] != columns[j]) {
        ++entry;
      }
      matrix.values[entry] += sign * local[std::max(i, j)][std::min(i, j)];
    }
  }
}

void add_products(const std::array<double, 10>& values, int count, double factor, Local& local) {
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j <= i; ++j) {
      local[i][j] += factor * values[i] * values[j];
    }
  }
}

/// Calls add(cell, shape, place, volume, local) at each quadrature point. Threads integrate a batch
/// of cells, which is then added in order, so that the sums do not depend on their number.
template <typename Add>
void integrate_cells(const mesh::VolumeMesh& mesh, int body, Sparse& matrix, const Add& add) {
  constexpr long share = 128;
  constexpr long batch = 32 * share;
  const long cells = std::ssize(mesh.cells);
  std::vector<Local> locals(std::min(batch, cells));
  for (long first = 0; first < cells; first += batch) {
    const long end = std::min(first + batch, cells);
    const auto integrate = [&](long part) {
      for (long c = first + part * share; c < std::min(end, first + (part + 1) * share); ++c) {
        if (mesh.cell_bodies[c] != body) {
          continue;
        }
        const mesh::Simplex shape = mesh.simplex(mesh.cells[c]);
        Local& local = locals[c - first] = {};
        for (const auto& [at, weight] : mesh::simplex_quadrature(mesh.dimension)) {
          const double sweep = mesh.radial_axis ? mesh.sweep(shape.position(at)) : 1;
          add(mesh.cells[c], shape, at, weight * shape.determinant(at) * sweep, local);
        }
      }
    };
    parallel_for((end - first + share - 1) / share, integrate);
    for (long c = first; c < end; ++c) {
      if (mesh.cell_bodies[c] == body) {
        scatter(locals[c - first], mesh.cells[c], mesh.cells[c],
                mesh::simplex_node_count(mesh.dimension), 1, matrix);
      }
    }
  }
}

}  // namespace

Sparse pattern_of(Index nodes, const std::vector<std::vector<int>>& sets) {
  // The sets that hold each node, as chains: its last link, and each link's set and forerunner.
  std::vector<int> last(nodes, -1);
  std::vector<std::pair<int, int>> links;
  for (int s = 0; s < std::ssize(sets); ++s) {
    for (const int node : sets[s]) {
      links.emplace_back(s, std::exchange(last[node], static_cast<int>(links.size())));
    }
  }
  Sparse pattern;
  pattern.columns = nodes;
  std::vector<Index> seen_from(nodes, -1);
  for (Index row = 0; row < nodes; ++row) {
    for (int link = last[row]; link >= 0; link = links[link].second) {
      for (const int node : sets[links[link].first]) {
        if (std::exchange(seen_from[node], row) != row) {
          pattern.indices.push_back(node);
        }
      }
    }
    std::sort(pattern.indices.begin() + pattern.starts.back(), pattern.indices.end());
    pattern.starts.push_back(static_cast<int>(pattern.indices.size()));
  }
  pattern.values.resize(pattern.indices.size());
  return pattern;
}

void add_mass(const mesh::VolumeMesh& mesh, int body, Sparse& matrix) {
  const int count = mesh::simplex_node_count(mesh.dimension);
  integrate_cells(mesh, body, matrix,
                  [&](const auto&, const auto&, const auto& at, double volume, Local& local) {
                    add_products(mesh::simplex_shapes(mesh.dimension, at), count, volume, local);
                  });
}

void add_stiffness(const mesh::VolumeMesh& mesh, int body, const std::optional<Vec3>& direction,
                   const Weight& weight, Sparse& matrix) {
  const int count = mesh::simplex_node_count(mesh.dimension);
  const auto add = [&](const mesh::SimplexNodes& cell, const mesh::Simplex& shape,
                       const mesh::Barycentric& at, double volume, Local& local) {
    if (weight.temperature != nullptr) {
      const double here =
          value_at(*weight.temperature, cell, mesh::simplex_shapes(mesh.dimension, at), count);
      volume *= weight.of(here, here);
    }
    std::array<Vec3, 10> gradients = shape.gradients(at);
    for (int i = 0; i < count; ++i) {
      gradients[i] = direction ? Vec3{dot(gradients[i], *direction)} : gradients[i];
      for (int j = 0; j <= i; ++j) {
        local[i][j] += volume * dot(gradients[i], gradients[j]);
      }
    }
  };
  integrate_cells(mesh, body, matrix, add);
}

void add_jump_mass(const mesh::VolumeMesh& mesh, const std::vector<int>& interfaces,
                   const Weight& weight, Sparse& matrix) {
  const int count = mesh::simplex_node_count(mesh.dimension - 1);
  for (const int index : interfaces) {
    const auto& [near, far] = mesh.interfaces[index].nodes;
    const mesh::Simplex shape(mesh.dimension - 1, mesh.points, near);
    Local local{};
    for (const auto& [at, share] : mesh::simplex_quadrature(mesh.dimension - 1)) {
      const auto shapes = mesh::simplex_shapes(mesh.dimension - 1, at);
      double area = share * shape.stretch(at) * mesh.sweep(shape.position(at));
      if (weight.temperature != nullptr) {
        area *= weight.of(value_at(*weight.temperature, near, shapes, count),
                          value_at(*weight.temperature, far, shapes, count));
      }
      add_products(shapes, count, area, local);
    }
    scatter(local, near, near, count, 1, matrix);
    scatter(local, far, far, count, 1, matrix);
    scatter(local, near, far, count, -1, matrix);
    scatter(local, far, near, count, -1, matrix);
  }
}

}  // namespace wallflux::fem
