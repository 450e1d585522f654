#include "mesh/volume/volume_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "core/memory.hpp"
#include "core/point_text.hpp"
#include "mesh/volume/interfaces.hpp"
#include "mesh/volume/swept_plate.hpp"
#include "mesh/volume/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

/// Numbers the points in the order that the cells use them, which drops the unused.
void renumber(VolumeMesh& mesh) {
  std::vector<int> numbers(mesh.points.size(), -1);
  std::vector<Vec3> kept;
  for (SimplexNodes& cell : mesh.cells) {
    for (int& node : std::span(cell).first(simplex_node_count(mesh.dimension))) {
      if (numbers[node] < 0) {
        numbers[node] = static_cast<int>(kept.size());
        kept.push_back(mesh.points[node]);
      }
      node = numbers[node];
    }
  }
  for (VolumeMesh::Face& face : mesh.faces) {
    for (int& node : std::span(face.nodes).first(simplex_node_count(mesh.dimension - 1))) {
      node = numbers[node];
    }
    face.behind = numbers[face.behind];
  }
  mesh.points = std::move(kept);
}

/// The determinant that the cell would have with straight edges.
double flat_determinant(const VolumeMesh& mesh, const SimplexNodes& cell) {
  std::array<Vec3, 3> edges = {Vec3{1, 0, 0}, Vec3{0, 1, 0}, Vec3{0, 0, 1}};
  for (int i = 0; i < mesh.dimension; ++i) {
    edges[i] = mesh.points[cell[i + 1]] - mesh.points[cell[0]];
  }
  return dot(cross(edges[0], edges[1]), edges[2]);
}

void orient(VolumeMesh& mesh) {
  // Exchanging the corners 0 and 1 exchanges the edges that end at them.
  static const std::array<SimplexNodes, 3> mirrored = {
      {{1, 0, 2}, {1, 0, 2, 3, 5, 4}, {1, 0, 2, 3, 4, 6, 5, 8, 7, 9}}};
  for (SimplexNodes& cell : mesh.cells) {
    if (flat_determinant(mesh, cell) < 0) {
      const SimplexNodes old = cell;
      for (int i = 0; i < simplex_node_count(mesh.dimension); ++i) {
        cell[i] = old[mirrored[mesh.dimension - 1][i]];
      }
    }
  }
}

bool is_folded(const VolumeMesh& mesh, const SimplexNodes& cell) {
  const double least = 0.1 * flat_determinant(mesh, cell);
  return std::ranges::any_of(simplex_quadrature(mesh.dimension), [&](const SimplexPoint& point) {
    return !(mesh.simplex(cell).determinant(point.at) > least);
  });
}

void flatten_folded_cells(VolumeMesh& mesh) {
  for (int pass = 0;; ++pass) {
    std::vector<SimplexNodes> folded;
    std::ranges::copy_if(mesh.cells, std::back_inserter(folded),
                         [&](const SimplexNodes& cell) { return is_folded(mesh, cell); });
    mesh.flattened_cells = std::max(mesh.flattened_cells, static_cast<int>(folded.size()));
    if (folded.empty()) {
      return;
    }
    if (pass == 40) {
      throw InputError(
          fmt::format("the mesh has a cell without volume at {} m; mend the geometry "
                      "there or change mesh.size",
                      point_text(mesh.points[folded[0][0]], mesh.dimension)));
    }
    for (const SimplexNodes& cell : folded) {
      for (int i = mesh.dimension + 1; i < simplex_node_count(mesh.dimension); ++i) {
        const auto [a, b] = simplex_edges[i - mesh.dimension - 1];
        Vec3& middle = mesh.points[cell[i]];
        middle = 0.7 * middle + 0.15 * (mesh.points[cell[a]] + mesh.points[cell[b]]);
      }
    }
  }
}

void link_faces(VolumeMesh& mesh) {
  const auto key = [&](const SimplexNodes& nodes, int left_out) {
    std::array<int, 4> corners = {-1, -1, -1, -1};
    std::copy_n(nodes.begin(), mesh.dimension + 1, corners.begin());
    corners[left_out] = -1;
    std::ranges::sort(corners);
    return corners;
  };
  std::map<std::array<int, 4>, VolumeMesh::Face*> unlinked;
  for (VolumeMesh::Face& face : mesh.faces) {
    unlinked[key(face.nodes, mesh.dimension)] = &face;
  }
  for (const SimplexNodes& cell : mesh.cells) {
    for (int corner = 0; corner <= mesh.dimension; ++corner) {
      if (const auto found = unlinked.find(key(cell, corner)); found != unlinked.end()) {
        found->second->behind = cell[corner];
        found->second->body = mesh.cell_bodies[&cell - mesh.cells.data()];
        unlinked.erase(found);
      }
    }
  }
  if (!unlinked.empty()) {
    throw InputError(fmt::format(
        "the mesh of the surface '{}' does not match that of the solid; export both together",
        mesh.surfaces[unlinked.begin()->second->surface]));
  }
}

/// Faces on the axis have no area.
void revolve(VolumeMesh& mesh, int radial) {
  mesh.radial_axis = radial;
  const double rounding = 1e-9 * mesh.extent();
  for (const Vec3& point : mesh.points) {
    if (point[radial] < -rounding) {
      throw InputError(
          fmt::format("geometry.axisymmetric: the part crosses its axis, to {} m; "
                      "give only the half with {} >= 0",
                      point_text(point, 2), "xy"[radial]));
    }
  }
  std::erase_if(mesh.faces, [&](const VolumeMesh::Face& face) {
    return mesh.simplex(face).position(simplex_centre(1))[radial] < rounding;
  });
}

void drop_empty_surfaces(VolumeMesh& mesh) {
  for (int surface = static_cast<int>(mesh.surfaces.size()) - 1; surface >= 0; --surface) {
    if (std::ranges::count(mesh.faces, surface, &VolumeMesh::Face::surface) == 0) {
      mesh.surfaces.erase(mesh.surfaces.begin() + surface);
      for (VolumeMesh::Face& face : mesh.faces) {
        face.surface -= face.surface > surface ? 1 : 0;
      }
    }
  }
}

VolumeMesh raw_mesh(const Geometry& geometry, const VolumeMeshOptions& options) {
  if (geometry.tube || (geometry.plate && geometry.holes.empty())) {
    return mesh_in_layers(geometry, options);
  }
  std::optional<VolumeMesh> swept = mesh_by_sweeping(geometry, options);
  return swept ? std::move(*swept) : mesh_with_gmsh(geometry, options);
}

}  // namespace

double VolumeMesh::sweep(const Vec3& point) const {
  return radial_axis ? 2 * pi * point[*radial_axis] : 1;
}

Vec3 VolumeMesh::normal(const Face& face, const Barycentric& at) const {
  const auto across = [&](const Vec3& a, const Vec3& b) {
    return dimension == 1 ? Vec3{1, 0, 0} : cross(a, dimension == 2 ? Vec3{0, 0, 1} : b);
  };
  const Simplex shape = simplex(face);
  const Vec3 flat = across(shape.node(1) - shape.node(0), shape.node(2) - shape.node(0));
  const auto tangents = shape.tangents(at);
  const Vec3 unit = normalised(across(tangents[0], tangents[1]));
  return dot(flat, points[face.behind] - shape.node(0)) < 0 ? unit : -unit;
}

double VolumeMesh::size(const Face& face) const {
  double longest = 0;
  for (int i = 0; i < dimension; ++i) {
    longest =
        std::max(longest, distance(points[face.nodes[i]], points[face.nodes[(i + 1) % dimension]]));
  }
  return longest;
}

double VolumeMesh::extent() const {
  Vec3 diagonal;
  for (int axis = 0; axis < dimension; ++axis) {
    const auto [low, high] =
        std::ranges::minmax(points, {}, [&](const Vec3& p) { return p[axis]; });
    diagonal[axis] = high[axis] - low[axis];
  }
  return norm(diagonal);
}

void require_room_for_cells(double cells) {
  const double bytes = 8e3 * cells;
  if (!(bytes < available_memory()) || cells > 5e6) {
    throw InputError(fmt::format(
        "a mesh of about {:.2g} cells needs at least {:.2g} GB, and {:.2g} GB are free; raise "
        "mesh.size or lower mesh.refinement",
        cells, bytes / 1e9, available_memory() / 1e9));
  }
}

VolumeMesh make_volume_mesh(const Geometry& geometry, const VolumeMeshOptions& options) {
  VolumeMesh mesh = raw_mesh(geometry, options);
  link_faces(mesh);
  renumber(mesh);
  orient(mesh);
  flatten_folded_cells(mesh);
  find_interfaces(mesh);
  part_bodies(mesh, options.parted);
  for (const PeriodicPair& pair : geometry.periodic) {
    tie_surfaces(mesh, pair);
  }
  if (options.radial_axis) {
    revolve(mesh, *options.radial_axis);
  }
  drop_empty_surfaces(mesh);
  return mesh;
}

}  // namespace wallflux::mesh
