#include "mesh/volume/interfaces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/disjoint_sets.hpp"
#include "core/error.hpp"
#include "core/point_text.hpp"
#include "core/words.hpp"
#include "mesh/search/simplex_locator.hpp"

namespace wallflux::mesh {
namespace {

/// The side of a cell that lies opposite one of its corners.
SimplexNodes side_of(const SimplexNodes& cell, int dimension, int opposite) {
  const auto corner = [&](int i) { return i < opposite ? i : i + 1; };
  SimplexNodes side{};
  for (int i = 0; i < dimension; ++i) {
    side[i] = cell[corner(i)];
  }
  for (int i = dimension; i < simplex_node_count(dimension - 1); ++i) {
    const auto [a, b] = simplex_edges[i - dimension];
    const auto edge = std::ranges::find_if(simplex_edges, [&, a = a, b = b](const auto& ends) {
      return std::minmax({ends[0], ends[1]}) == std::minmax({corner(a), corner(b)});
    });
    side[i] = cell[dimension + 1 + (edge - simplex_edges.begin())];
  }
  return side;
}

std::array<int, 3> sorted_corners(const SimplexNodes& side, int dimension) {
  std::array<int, 3> corners{-1, -1, -1};
  std::copy_n(side.begin(), dimension, corners.begin());
  std::ranges::sort(corners);
  return corners;
}

int body_named(const VolumeMesh& mesh, const std::string& name, const std::string& where) {
  const auto found = std::ranges::find(mesh.bodies, name);
  if (found == mesh.bodies.end()) {
    throw InputError(fmt::format("{}: the part has no body \"{}\"; choose among {}", where, name,
                                 listed(mesh.bodies)));
  }
  return static_cast<int>(found - mesh.bodies.begin());
}

std::vector<const VolumeMesh::Face*> faces_named(const VolumeMesh& mesh, const std::string& name,
                                                 const std::string& where) {
  std::vector<const VolumeMesh::Face*> faces;
  for (const VolumeMesh::Face& face : mesh.faces) {
    if (mesh.surfaces[face.surface] == name) {
      faces.push_back(&face);
    }
  }
  if (faces.empty()) {
    throw InputError(fmt::format("{}: the part has no surface \"{}\"; choose among {}", where, name,
                                 listed(mesh.surfaces)));
  }
  return faces;
}

}  // namespace

void find_interfaces(VolumeMesh& mesh) {
  struct Side {
    std::array<int, 3> corners;
    int cell;  ///< -1 for a face of the boundary.
    int opposite;
  };
  std::vector<Side> sides;
  for (int cell = 0; cell < std::ssize(mesh.cells); ++cell) {
    for (int opposite = 0; opposite <= mesh.dimension; ++opposite) {
      const SimplexNodes nodes = side_of(mesh.cells[cell], mesh.dimension, opposite);
      sides.push_back({sorted_corners(nodes, mesh.dimension), cell, opposite});
    }
  }
  for (const VolumeMesh::Face& face : mesh.faces) {
    sides.push_back({sorted_corners(face.nodes, mesh.dimension), -1, 0});
  }
  std::ranges::stable_sort(sides, {}, &Side::corners);
  for (std::size_t i = 0; i < sides.size(); i += 2) {
    if (i + 1 == sides.size() || sides[i].corners != sides[i + 1].corners) {
      throw InputError(fmt::format(
          "geometry.file: two solids touch at {} m without sharing their nodes; in Gmsh, join them "
          "with Coherence or BooleanFragments",
          point_text(mesh.points[sides[i].corners.back()], mesh.dimension)));
    }
    const int near = mesh.cell_bodies[sides[i].cell];
    if (const int far = sides[i + 1].cell < 0 ? near : mesh.cell_bodies[sides[i + 1].cell];
        far != near) {
      const SimplexNodes nodes =
          side_of(mesh.cells[sides[i].cell], mesh.dimension, sides[i].opposite);
      mesh.interfaces.push_back({{nodes, nodes}, {std::min(near, far), std::max(near, far)}});
    }
  }
}

void part_bodies(VolumeMesh& mesh, const std::vector<BodyPair>& pairs) {
  std::set<std::array<int, 2>> parted;
  for (const auto& [first, second, where] : pairs) {
    std::array bodies{body_named(mesh, first, where), body_named(mesh, second, where)};
    std::ranges::sort(bodies);
    if (std::ranges::count(mesh.interfaces, bodies, &VolumeMesh::Interface::bodies) == 0) {
      throw InputError(fmt::format("{}: \"{}\" and \"{}\" do not touch; name two bodies that do",
                                   where, first, second));
    }
    parted.insert(bodies);
  }
  // At each node on an interface, the bodies that are in perfect contact there share one copy.
  const int count = simplex_node_count(mesh.dimension - 1);
  std::map<int, DisjointSets> groups;
  for (const VolumeMesh::Interface& face : mesh.interfaces) {
    for (int i = 0; i < count && !parted.empty(); ++i) {
      DisjointSets& at_node =
          groups.try_emplace(face.nodes[0][i], mesh.bodies.size()).first->second;
      if (!parted.contains(face.bodies)) {
        at_node.join(face.bodies[0], face.bodies[1]);
      }
    }
  }
  std::map<std::pair<int, int>, int> copies;
  std::set<int> taken;
  const auto renumber = [&](int& node, int body) {
    if (const auto group = groups.find(node); group != groups.end()) {
      const auto [copy, is_new] = copies.try_emplace({node, group->second.root(body)}, node);
      if (is_new && !taken.insert(node).second) {
        copy->second = static_cast<int>(mesh.points.size());
        mesh.points.push_back(Vec3(mesh.points[node]));
      }
      node = copy->second;
    }
  };
  for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell) {
    for (int i = 0; i < simplex_node_count(mesh.dimension); ++i) {
      renumber(mesh.cells[cell][i], mesh.cell_bodies[cell]);
    }
  }
  for (int i = 0; i < count; ++i) {
    for (VolumeMesh::Face& face : mesh.faces) {
      renumber(face.nodes[i], face.body);
    }
    for (VolumeMesh::Interface& face : mesh.interfaces) {
      renumber(face.nodes[0][i], face.bodies[0]);
      renumber(face.nodes[1][i], face.bodies[1]);
    }
  }
}

void tie_surfaces(VolumeMesh& mesh, const PeriodicPair& pair) {
  const std::array sides{faces_named(mesh, pair.first, pair.where),
                         faces_named(mesh, pair.second, pair.where)};
  std::array<std::vector<Vec3>, 2> centres;
  for (int side = 0; side < 2; ++side) {
    for (const VolumeMesh::Face* face : sides[side]) {
      centres[side].push_back(mesh.simplex(*face).position(simplex_centre(mesh.dimension - 1)));
    }
  }
  const Vec3 shift = box_around(centres[1]).centre() - box_around(centres[0]).centre();
  const SimplexLocator locator = SimplexLocator::of_cloud(centres[1]);
  const int count = simplex_node_count(mesh.dimension - 1);
  for (std::size_t f = 0; f < sides[0].size(); ++f) {
    const VolumeMesh::Face& face = *sides[0][f];
    const VolumeMesh::Face& twin = *sides[1][locator.nearest(centres[0][f] + shift).element];
    VolumeMesh::Interface tie{{face.nodes}, {face.body, twin.body}, true};
    for (int i = 0; i < count; ++i) {
      const auto gap = [&](int node) {
        return distance(mesh.points[node], mesh.points[face.nodes[i]] + shift);
      };
      tie.nodes[1][i] = std::ranges::min(std::span(twin.nodes).first(count), {}, gap);
      // Unfolding a cell may have moved the middle of an edge.
      const double allowed = (i < mesh.dimension ? 1e-3 : 0.2) * mesh.size(face);
      if (sides[0].size() != sides[1].size() || gap(tie.nodes[1][i]) > allowed) {
        throw InputError(fmt::format(
            "{}: the periodic surfaces \"{}\" and \"{}\" do not match, first at {} m; one must be "
            "the other moved along a straight line, and in a mesh file so must its nodes",
            pair.where, pair.first, pair.second, point_text(centres[0][f], mesh.dimension)));
      }
    }
    mesh.interfaces.push_back(tie);
  }
  std::erase_if(mesh.faces, [&](const VolumeMesh::Face& face) {
    return mesh.surfaces[face.surface] == pair.first || mesh.surfaces[face.surface] == pair.second;
  });
}

std::vector<int> pieces_of_nodes(const VolumeMesh& mesh) {
  DisjointSets sets(mesh.points.size());
  for (const SimplexNodes& cell : mesh.cells) {
    for (int i = 1; i < simplex_node_count(mesh.dimension); ++i) {
      sets.join(cell[i], cell[0]);
    }
  }
  for (const VolumeMesh::Interface& face : mesh.interfaces) {
    sets.join(face.nodes[0][0], face.nodes[1][0]);
  }
  std::map<int, int> numbers;
  std::vector<int> pieces(mesh.points.size());
  for (int node = 0; node < std::ssize(pieces); ++node) {
    pieces[node] = numbers.try_emplace(sets.root(node), numbers.size()).first->second;
  }
  return pieces;
}

}  // namespace wallflux::mesh
