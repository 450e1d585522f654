#include "study/bodies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/rounded.hpp"

namespace wallflux::study {
namespace {

std::vector<int> nodes_in(const fem::Elements::Body& body) {
  std::vector<int> nodes;
  for (int node = 0; node < body.mass.rows(); ++node) {
    if (body.mass.starts[node + 1] > body.mass.starts[node]) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

std::vector<double> means_of(const Matrix& levels, const Vector& weights) {
  const Vector means = levels.transpose() * weights / weights.sum();
  return {means.begin(), means.end()};
}

/// Climbs from a cell's centre to its hottest place, in ever shorter steps from corner to corner.
std::pair<double, mesh::Barycentric> peak_in(const mesh::SimplexNodes& cell, int dimension,
                                             const Vector& temperature) {
  const auto value_at = [&](const mesh::Barycentric& at) {
    const auto shapes = mesh::simplex_shapes(dimension, at);
    double sum = 0;
    for (int i = 0; i < mesh::simplex_node_count(dimension); ++i) {
      sum += shapes[i] * temperature[cell[i]];
    }
    return sum;
  };
  const int corners = dimension + 1;
  mesh::Barycentric best = mesh::simplex_centre(dimension);
  for (double step = 0.5; step > 1e-4; step *= 0.7) {
    for (int pair = 0; pair < corners * corners; ++pair) {
      mesh::Barycentric trial = best;
      const double moved = std::min(step, trial[pair / corners]);
      trial[pair / corners] -= moved;
      trial[pair % corners] += moved;
      best = value_at(trial) > value_at(best) ? trial : best;
    }
  }
  return {value_at(best), best};
}

/// Under a heat source the peak lies between the nodes, so the cells at the hottest are searched.
void find_peak(const mesh::VolumeMesh& mesh, int body, int node, const Vector& temperature,
               BodyOutcome& outcome) {
  const int count = mesh::simplex_node_count(mesh.dimension);
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    const mesh::SimplexNodes& cell = mesh.cells[c];
    if (mesh.cell_bodies[c] != body || std::count(cell.begin(), cell.begin() + count, node) == 0) {
      continue;
    }
    const auto [value, at] = peak_in(cell, mesh.dimension, temperature);
    if (value > outcome.greatest_temperature + 1e-9) {
      outcome.greatest_temperature = value;
      outcome.hottest_point = mesh.simplex(cell).position(at);
    }
  }
}

BodyOutcome read_body(const fem::Elements& elements, int index, const Matrix& levels) {
  const fem::Elements::Body& body = elements.bodies[index];
  BodyOutcome outcome{elements.mesh.bodies[index], body.volume, means_of(levels, body.volumes)};
  const std::vector<int> nodes = nodes_in(body);
  Index hottest = 0;
  Index level = 0;
  outcome.greatest_temperature = levels(nodes, Eigen::all).maxCoeff(&hottest, &level);
  outcome.hottest_point = elements.mesh.points[nodes[hottest]];
  outcome.hottest_level = static_cast<int>(level);
  find_peak(elements.mesh, index, nodes[hottest], levels.col(level), outcome);
  return outcome;
}

InterfaceOutcome read_interface(const mesh::VolumeMesh& mesh,
                                const std::vector<const mesh::VolumeMesh::Interface*>& faces,
                                const Matrix& levels) {
  InterfaceOutcome outcome;
  const int count = mesh::simplex_node_count(mesh.dimension - 1);
  for (int side = 0; side < 2; ++side) {
    Vector areas = Vector::Zero(levels.rows());
    std::vector<int> nodes;
    for (const mesh::VolumeMesh::Interface* face : faces) {
      const mesh::SimplexNodes& own = face->nodes[side];
      const mesh::Simplex shape(mesh.dimension - 1, mesh.points, own);
      for (const auto& [at, weight] : mesh::simplex_quadrature(mesh.dimension - 1)) {
        const auto shapes = mesh::simplex_shapes(mesh.dimension - 1, at);
        const double area = weight * shape.stretch(at) * mesh.sweep(shape.position(at));
        for (int i = 0; i < count; ++i) {
          areas[own[i]] += area * shapes[i];
        }
      }
      nodes.insert(nodes.end(), own.begin(), own.begin() + count);
    }
    outcome.bodies[side] = mesh.bodies[faces.front()->bodies[side]];
    outcome.area = areas.sum();
    outcome.mean_temperature[side] = means_of(levels, areas);
    outcome.least_temperature[side] = levels(nodes, Eigen::all).minCoeff();
    outcome.greatest_temperature[side] = levels(nodes, Eigen::all).maxCoeff();
  }
  return outcome;
}

}  // namespace

BodiesOutcome read_bodies(const fem::Elements& elements, const Matrix& levels) {
  BodiesOutcome outcome;
  for (int body = 0; body < std::ssize(elements.bodies); ++body) {
    outcome.bodies.push_back(read_body(elements, body, levels));
  }
  std::map<std::array<int, 2>, std::vector<const mesh::VolumeMesh::Interface*>> pairs;
  for (const mesh::VolumeMesh::Interface& face : elements.mesh.interfaces) {
    if (!face.periodic) {
      pairs[face.bodies].push_back(&face);
    }
  }
  for (const auto& pair : pairs) {
    outcome.interfaces.push_back(read_interface(elements.mesh, pair.second, levels));
  }
  return outcome;
}

void warn_beyond_tables(const Materials& materials, const fem::Elements& elements,
                        const Matrix& levels, double allowed_share,
                        std::vector<std::string>& warnings) {
  for (const Material* material : materials.all()) {
    std::vector<int> nodes;
    for (const int body : materials.bodies_of(*material, elements.mesh)) {
      std::ranges::copy(nodes_in(elements.bodies[body]), std::back_inserter(nodes));
    }
    if (nodes.empty()) {
      continue;
    }
    const double low = levels(nodes, Eigen::all).minCoeff();
    const double high = levels(nodes, Eigen::all).maxCoeff();
    const double margin = allowed_share * (high - low);
    const auto falls_short = [&](const Property& table) {
      return !table.covers(low + margin) || !table.covers(high - margin);
    };
    for (const auto& [key, is_short] :
         {std::pair("conductivity", falls_short(material->conductivity) ||
                                        std::ranges::any_of(material->axes, falls_short,
                                                            &fem::Material::Axis::conductivity)),
          std::pair("density", falls_short(material->density)),
          std::pair("specific_heat", falls_short(material->specific_heat))}) {
      if (is_short) {
        warnings.push_back(
            fmt::format("the temperatures run from {} K to {} K, beyond the table of {}.{}, whose "
                        "end values are used there; extend it",
                        rounded(low), rounded(high), material->path(), key));
      }
    }
  }
}

}  // namespace wallflux::study
