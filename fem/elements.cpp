#include "fem/elements.hpp"

#include <algorithm>
#include <climits>
#include <numeric>

#include "fem/assembly.hpp"

namespace wallflux::fem {
namespace {

std::vector<std::vector<int>> cells_of(const mesh::VolumeMesh& mesh, int body) {
  std::vector<std::vector<int>> sets;
  for (std::size_t c = 0; c < mesh.cells.size(); ++c) {
    if (mesh.cell_bodies[c] == body) {
      sets.emplace_back(mesh.cells[c].begin(),
                        mesh.cells[c].begin() + mesh::simplex_node_count(mesh.dimension));
    }
  }
  return sets;
}

std::vector<Elements::Joint> joints_of(const mesh::VolumeMesh& mesh) {
  std::vector<Elements::Joint> joints;
  for (int index = 0; index < std::ssize(mesh.interfaces); ++index) {
    const mesh::VolumeMesh::Interface& face = mesh.interfaces[index];
    if (face.nodes[0] == face.nodes[1]) {
      continue;
    }
    auto joint = std::ranges::find_if(joints, [&](const Elements::Joint& other) {
      return other.bodies == face.bodies && other.periodic == face.periodic;
    });
    if (joint == joints.end()) {
      joint = joints.insert(joint, {face.bodies, face.periodic, {}, {}, infinity});
    }
    joint->interfaces.push_back(index);
    joint->face_size = std::min(joint->face_size, mesh.size({face.nodes[0]}));
  }
  return joints;
}

void assemble_solid(Elements& elements) {
  const mesh::VolumeMesh& mesh = elements.mesh;
  std::vector<std::vector<int>> all;
  for (int index = 0; index < std::ssize(mesh.bodies); ++index) {
    const std::vector<std::vector<int>> cells = cells_of(mesh, index);
    Elements::Body& body =
        elements.bodies.emplace_back(Elements::Body{pattern_of(elements.nodes(), cells)});
    elements.pattern = body.mass;
    add_mass(mesh, index, body.mass);
    body.volumes = body.mass.times(Vector::Ones(elements.nodes()));
    body.volume = body.volumes.sum();
    all.insert(all.end(), cells.begin(), cells.end());
  }
  elements.joints = joints_of(mesh);
  for (Elements::Joint& joint : elements.joints) {
    std::vector<std::vector<int>> faces;
    for (const int index : joint.interfaces) {
      faces.emplace_back();
      for (const mesh::SimplexNodes& side : mesh.interfaces[index].nodes) {
        std::copy_n(side.begin(), mesh::simplex_node_count(mesh.dimension - 1),
                    std::back_inserter(faces.back()));
      }
    }
    joint.jump_mass = pattern_of(elements.nodes(), faces);
    add_jump_mass(mesh, joint.interfaces, {}, joint.jump_mass);
    all.insert(all.end(), faces.begin(), faces.end());
  }
  if (elements.bodies.size() + elements.joints.size() > 1) {
    elements.pattern = pattern_of(elements.nodes(), all);
  }
}

void number_slots(Elements& elements) {
  const mesh::VolumeMesh& mesh = elements.mesh;
  std::vector<std::vector<int>> nodes(mesh.surfaces.size());
  for (const mesh::VolumeMesh::Face& face : mesh.faces) {
    std::copy_n(face.nodes.begin(), mesh::simplex_node_count(mesh.dimension - 1),
                std::back_inserter(nodes[face.surface]));
  }
  for (std::vector<int>& surface : nodes) {
    const Index first = elements.slots();
    std::ranges::sort(surface);
    std::ranges::unique_copy(surface, std::back_inserter(elements.slot_nodes));
    elements.surfaces.push_back({first, elements.slots() - first});
  }
}

void assemble_boundary(Elements& elements) {
  const mesh::VolumeMesh& mesh = elements.mesh;
  const int count = mesh::simplex_node_count(mesh.dimension - 1);
  std::vector<Sparse::Entry> entries;
  for (const mesh::VolumeMesh::Face& face : mesh.faces) {
    const mesh::Simplex shape = mesh.simplex(face);
    std::array<std::array<double, 6>, 6> mass{};
    for (const auto& [at, weight] : mesh::simplex_quadrature(mesh.dimension - 1)) {
      const double area = weight * shape.stretch(at) * mesh.sweep(shape.position(at));
      const auto shapes = mesh::simplex_shapes(mesh.dimension - 1, at);
      elements.surfaces[face.surface].area += area;
      for (int k = 0; k < count * count; ++k) {
        mass[k / count][k % count] += area * shapes[k / count] * shapes[k % count];
      }
    }
    for (int k = 0; k < count * count; ++k) {
      entries.push_back({elements.slot(face.surface, face.nodes[k / count]),
                         elements.slot(face.surface, face.nodes[k % count]),
                         mass[k / count][k % count]});
    }
  }
  elements.boundary_mass = Sparse(elements.slots(), elements.slots(), entries);
  elements.areas = elements.boundary_mass.times(Vector::Ones(elements.slots()));
  elements.shares = Vector::Zero(elements.slots());
  for (Sparse::Entry& entry : entries) {
    elements.shares[entry.row] += entry.row == entry.column ? entry.value : 0;
    entry.row = elements.slot_nodes[entry.row];
  }
  elements.loads = Sparse(elements.nodes(), elements.slots(), entries);
  for (int s = 0; s < std::ssize(elements.surfaces); ++s) {
    elements.on(s, elements.shares) *=
        elements.surfaces[s].area / elements.on(s, elements.shares).sum();
  }
}

/// The corners are ordered alone, in a tenth of the time. The middle of an edge then goes with the
/// earlier of its ends, which keeps every separator of the corners whole.
std::vector<int> elimination_order(const mesh::VolumeMesh& mesh, const Sparse& pattern) {
  std::vector<std::array<int, 2>> ends(mesh.points.size(), {-1, -1});
  for (const mesh::SimplexNodes& cell : mesh.cells) {
    for (int i = 4; i < 10; ++i) {
      ends[cell[i]] = {cell[mesh::simplex_edges[i - 4][0]], cell[mesh::simplex_edges[i - 4][1]]};
    }
  }
  std::vector<int> numbers(ends.size(), -1);
  Sparse corners;
  for (std::size_t node = 0; node < ends.size(); ++node) {
    numbers[node] = ends[node][0] < 0 ? static_cast<int>(corners.columns++) : -1;
  }
  for (std::size_t node = 0; node < ends.size(); ++node) {
    if (numbers[node] >= 0) {
      for (int k = pattern.starts[node]; k < pattern.starts[node + 1]; ++k) {
        if (numbers[pattern.indices[k]] >= 0) {
          corners.indices.push_back(numbers[pattern.indices[k]]);
        }
      }
      corners.starts.push_back(static_cast<int>(corners.indices.size()));
    }
  }
  corners.values.resize(corners.indices.size());
  std::vector<int> turns(corners.columns);
  for (int turn = 0; const int corner : SparseCholesky(corners).order()) {
    turns[corner] = turn++;
  }
  std::vector<int> order(ends.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int node) {
    const auto [a, b] = ends[node];
    return a < 0 ? std::pair(turns[numbers[node]], INT_MAX)
                 : std::pair<int, int>(std::minmax(turns[numbers[a]], turns[numbers[b]]));
  });
  return order;
}

}  // namespace

Elements::Elements(mesh::VolumeMesh volume_mesh,
                   std::shared_ptr<const SparseCholesky> known_ordering)
    : mesh(std::move(volume_mesh)), ordering(std::move(known_ordering)) {
  assemble_solid(*this);
  number_slots(*this);
  assemble_boundary(*this);
  if (!ordering) {
    ordering = std::make_shared<SparseCholesky>(
        pattern, mesh.dimension == 3 ? elimination_order(mesh, pattern) : std::vector<int>());
  }
}

const Sparse& Elements::stiffness(int body, const std::optional<Vec3>& direction) const {
  const std::scoped_lock turn(assembling_);
  const auto [x, y, z] = direction.value_or(Vec3{});
  const auto [entry, is_new] = stiffnesses_.try_emplace({static_cast<double>(body), x, y, z});
  if (is_new) {
    entry->second = bodies[body].mass;
    std::ranges::fill(entry->second.values, 0);
    add_stiffness(mesh, body, direction, {}, entry->second);
  }
  return entry->second;
}

int Elements::slot(int surface, int node) const {
  const auto first = slot_nodes.begin() + surfaces[surface].first;
  return static_cast<int>(std::lower_bound(first, first + surfaces[surface].count, node) -
                          slot_nodes.begin());
}

Matrix Elements::on_boundary(const Eigen::Ref<const Matrix>& fields) const {
  Matrix result(slots(), fields.cols());
  for (Index j = 0; j < result.cols(); ++j) {
    for (Index i = 0; i < result.rows(); ++i) {
      result(i, j) = fields(slot_nodes[i], j);
    }
  }
  return result;
}

void Elements::add_boundary(const Vector& conductances, Sparse& matrix) const {
  const Vector root = conductances.cwiseSqrt();
  for (Index row = 0; row < slots(); ++row) {
    for (int k = boundary_mass.starts[row]; k < boundary_mass.starts[row + 1]; ++k) {
      const int column = boundary_mass.indices[k];
      matrix.at(slot_nodes[row], slot_nodes[column]) +=
          root[row] * boundary_mass.values[k] * root[column];
    }
  }
}

double Elements::mean(int surface, const Vector& field) const {
  return on(surface, areas).dot(on(surface, field)) / surfaces[surface].area;
}

std::vector<Vec3> Elements::points(int surface) const {
  std::vector<Vec3> result;
  for (const int node :
       std::span(slot_nodes).subspan(surfaces[surface].first, surfaces[surface].count)) {
    result.push_back(mesh.points[node]);
  }
  return result;
}

Sparse Elements::node_sampler(const std::vector<mesh::SimplexPlace>& places) const {
  std::vector<Sparse::Entry> entries;
  for (int row = 0; row < std::ssize(places); ++row) {
    for (const auto& [node, weight] : places[row].weights) {
      entries.push_back({row, node, weight});
    }
  }
  return {std::ssize(places), nodes(), entries};
}

Sparse Elements::slot_sampler(const std::vector<mesh::SimplexPlace>& places) const {
  std::vector<Sparse::Entry> entries;
  for (int row = 0; row < std::ssize(places); ++row) {
    for (const auto& [node, weight] : places[row].weights) {
      entries.push_back({row, slot(mesh.faces[places[row].element].surface, node), weight});
    }
  }
  return {std::ssize(places), slots(), entries};
}

}  // namespace wallflux::fem
