#include <algorithm>
#include <numeric>

#include "core/constants.hpp"
#include "mesh/geometry/plate_sides.hpp"
#include "mesh/volume/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

/// The surfaces of a plate and of a tube, in the order of their names.
enum Side { last_layer, first_layer, rim };

/// A logical box of bricks. Its last axis is the thickness; in a 3D tube the second is the angle.
struct Lattice {
  int dimension = 3;
  bool rolled = false;
  std::array<std::vector<double>, 3> lines = {{{0}, {0}, {0}}};  ///< The bricks' bounds.
  std::vector<int> bodies;  ///< Of the bricks along the last axis.

  using Place = std::array<int, 3>;  ///< In half bricks.

  int bricks(int axis) const { return static_cast<int>(lines[axis].size()) - 1; }
  int places(int axis) const { return 2 * bricks(axis) + 1; }
  int number(Place place) const {
    place[1] %= rolled ? 2 * bricks(1) : places(1);
    return (place[0] * places(1) + place[1]) * places(2) + place[2];
  }
  Vec3 position(const Place& place) const {
    Vec3 p;
    for (int axis = 0; axis < 3; ++axis) {
      p[axis] = (lines[axis][place[axis] / 2] + lines[axis][(place[axis] + 1) / 2]) / 2;
    }
    return rolled ? Vec3{p.x, p.z * std::cos(p.y), -p.z * std::sin(p.y)} : p;
  }
};

int whole_count(double count) {
  require_room_for_cells(count);
  return std::max(1, static_cast<int>(std::ceil(count - 1e-6)));
}

std::vector<double> even_lines(double low, double high, double count) {
  std::vector<double> lines(whole_count(count) + 1);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    lines[i] = std::lerp(low, high, static_cast<double>(i) / static_cast<double>(lines.size() - 1));
  }
  return lines;
}

/// Layers whose thickness is `first` at both faces and grows in proportion to the depth.
std::vector<double> graded_lines(double low, double high, double first, double growth,
                                 double refinement) {
  const double half = std::log1p(growth * (high - low) / 2 / first) / growth;
  std::vector<double> lines = even_lines(-half, half, 2 * half * refinement);
  for (double& line : lines) {
    const double depth = first * std::expm1(growth * (half - std::abs(line))) / growth;
    line = line < 0 ? low + depth : high - depth;
  }
  return lines;
}

Lattice plan(const Geometry& geometry, const VolumeMeshOptions& options) {
  Lattice lattice{options.radial_axis ? 2 : geometry.dimension};
  lattice.rolled = geometry.tube && lattice.dimension == 3;
  Plate box = geometry.plate.value_or(Plate{});
  const int last = lattice.dimension - 1;
  if (geometry.tube) {
    box.max = {geometry.tube->length, pi * geometry.tube->outer_diameter};
    box.min[last] = geometry.tube->inner_diameter / 2;
    box.max[last] = geometry.tube->outer_diameter / 2;
  }
  const Vec3 span = box.max - box.min;
  double size = last == 2 ? std::sqrt(span.x * span.y / (geometry.tube ? 800 : 400)) : span.x / 40;
  size = last == 1 && geometry.tube ? span.x / 100 : size;
  size = last == 1 && options.graded ? span.x / 100 : size;
  size = options.size > 0 ? options.size : size;
  for (int axis = 0; axis < last; ++axis) {
    const double count = span[axis] / size;
    lattice.lines[axis] = even_lines(box.min[axis], box.max[axis], count * options.refinement);
    if (lattice.rolled && axis == 1) {
      const double around = std::max(6.0, std::max(12.0, count) * options.refinement);
      lattice.lines[axis] = even_lines(0, 2 * pi, around);
    }
  }
  // Layers cost little in few dimensions, so there they are finer.
  const double fineness = std::array{4.0, options.graded ? 2.0 : 1.0, 0.5}[last];
  double first = span[last] / (2 * fineness);
  first = options.size > 0 ? std::min(first, options.size) : first;
  first = options.skin_depth > 0 ? std::min(first, options.skin_depth / fineness) : first;
  const std::vector<Layer> layers = geometry.all_layers();
  std::vector<double>& through = lattice.lines[last] = {box.min[last]};
  for (int body = static_cast<int>(layers.size()) - 1; body >= 0; --body) {
    const double top = body == 0 ? box.max[last] : through.back() + layers[body].thickness;
    const std::vector<double> lines =
        graded_lines(through.back(), top, std::max(first, 1e-6 * span[last]), 0.4 / fineness,
                     options.refinement);
    through.insert(through.end(), lines.begin() + 1, lines.end());
    lattice.bodies.resize(through.size() - 1, body);
  }
  return lattice;
}

SimplexNodes quadratic_nodes(const Lattice& lattice, const std::vector<Lattice::Place>& corners,
                             std::vector<Vec3>& points) {
  const int count = static_cast<int>(corners.size());
  SimplexNodes nodes{};
  for (int i = 0; i < simplex_node_count(count - 1); ++i) {
    const auto [a, b] = i < count ? std::array{i, i} : simplex_edges[i - count];
    Lattice::Place place{};
    for (int axis = 0; axis < 3; ++axis) {
      place[axis] = (corners[a][axis] + corners[b][axis]) / 2;
    }
    nodes[i] = lattice.number(place);
    points[nodes[i]] = lattice.position(place);
  }
  return nodes;
}

/// Adds a side of a cell as a face if it lies on the lattice's boundary.
void add_face(const Lattice& lattice, const std::vector<Lattice::Place>& corners,
              VolumeMesh& mesh) {
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    const int level = corners[0][axis];
    const bool outermost = level == 0 || level == 2 * lattice.bricks(axis);
    if (outermost && !(lattice.rolled && axis == 1) &&
        std::ranges::all_of(corners, [&](const auto& corner) { return corner[axis] == level; })) {
      const Side side =
          axis < lattice.dimension - 1 ? rim : (level == 0 ? first_layer : last_layer);
      mesh.faces.push_back({quadratic_nodes(lattice, corners, mesh.points), side});
    }
  }
}

/// Kuhn's division: one simplex for each order in which the axes can be walked.
void add_brick(const Lattice& lattice, const Lattice::Place& origin, VolumeMesh& mesh) {
  std::vector<int> order(lattice.dimension);
  std::iota(order.begin(), order.end(), 0);
  do {
    std::vector<Lattice::Place> corners = {origin};
    for (const int axis : order) {
      corners.push_back(corners.back());
      corners.back()[axis] += 2;
    }
    mesh.cells.push_back(quadratic_nodes(lattice, corners, mesh.points));
    mesh.cell_bodies.push_back(lattice.bodies[origin[lattice.dimension - 1] / 2]);
    add_face(lattice, {corners.begin(), corners.end() - 1}, mesh);
    add_face(lattice, {corners.begin() + 1, corners.end()}, mesh);
  } while (std::ranges::next_permutation(order).found);
}

}  // namespace

void name_side_faces(const Geometry& geometry, VolumeMesh& mesh) {
  std::vector<VolumeMesh::Face*> faces;
  std::vector<Vec3> centres;
  for (VolumeMesh::Face& face : mesh.faces) {
    if (face.surface == rim) {
      faces.push_back(&face);
      centres.push_back(mesh.simplex(face).position(simplex_centre(mesh.dimension - 1)));
    }
  }
  const std::vector<int> numbers = name_sides(geometry, centres, mesh.surfaces);
  for (std::size_t i = 0; i < faces.size(); ++i) {
    faces[i]->surface = numbers[i];
  }
}

VolumeMesh mesh_in_layers(const Geometry& geometry, const VolumeMeshOptions& options) {
  const Lattice lattice = plan(geometry, options);
  const auto bricks = [&](int axis) { return std::max(1, lattice.bricks(axis)); };
  require_room_for_cells((lattice.dimension == 3 ? 6.0 : 1.0) * bricks(0) * bricks(1) * bricks(2));
  VolumeMesh mesh{lattice.dimension};
  mesh.surfaces = {"top", "bottom", "sides"};
  if (geometry.tube) {
    mesh.surfaces = {"outer", "inner", "ends"};
  }
  mesh.surfaces.resize(lattice.dimension == 1 ? 2 : 3);
  mesh.points.resize(std::size_t{1} * lattice.places(0) * lattice.places(1) * lattice.places(2));
  for (int i = 0; i < bricks(0); ++i) {
    for (int j = 0; j < bricks(1); ++j) {
      for (int k = 0; k < bricks(2); ++k) {
        add_brick(lattice, {2 * i, 2 * j, 2 * k}, mesh);
      }
    }
  }
  for (const Layer& layer : geometry.all_layers()) {
    mesh.bodies.push_back(layer.name);
  }
  if (geometry.plate) {
    name_side_faces(geometry, mesh);
  }
  return mesh;
}

}  // namespace wallflux::mesh
