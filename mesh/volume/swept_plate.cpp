#include "mesh/volume/swept_plate.hpp"

#include <algorithm>
#include <map>

#include "core/constants.hpp"
#include "core/property.hpp"
#include "mesh/geometry/plate_sides.hpp"
#include "mesh/geometry/size_field.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/surface/duct.hpp"
#include "mesh/surface/flat_face.hpp"
#include "mesh/surface/plate_surface.hpp"
#include "mesh/volume/graded_plate.hpp"
#include "mesh/volume/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

/// Fewer holes cost Gmsh little, and its cells suit their rims better.
constexpr std::size_t least_swept_holes = 9;
/// The prisms lean as the holes do. Below this angle they would be too flat.
constexpr double least_swept_angle = 19 * pi / 180;
/// The refinements along a hole and away from it, over those of its boundary elements.
constexpr double finer_along = 1.15;
constexpr double finer_away = 1.8;
/// That of a rim of eight edges. Longer ones fold the triangles beside them.
constexpr double least_rim_refinement = 0.7;
/// The size of those triangles, in edges of the rim.
constexpr double beside_rim = 1.4;

bool can_sweep(const Geometry& geometry, const VolumeMeshOptions& options) {
  const auto suits = [&](const Hole& hole) {
    const Hole& first = geometry.holes.front();
    return (hole.shape == HoleShape::round || hole.shape == HoleShape::square) &&
           hole.angle == first.angle && hole.compound_angle == first.compound_angle &&
           std::sin(hole.angle) > std::sin(least_swept_angle) && !is_cut(*geometry.plate, 3, hole);
  };
  return is_graded_plate(geometry, options) && geometry.layers.empty() &&
         geometry.periodic.empty() && geometry.holes.size() >= least_swept_holes &&
         std::ranges::all_of(geometry.holes, suits);
}

/// Moves points of the middle plane through the thickness. Among the holes they follow the holes'
/// axis. From there to each side the lean across that side fades, so that the side stays flat.
class Sweep {
 public:
  Sweep(const Plate& plate, const Vec3& axis, const std::vector<std::vector<Vec3>>& rims)
      : plate_(plate), run_((plate.max.z - plate.min.z) / axis.z * axis) {
    for (const std::vector<Vec3>& rim : rims) {
      std::ranges::for_each(rim, [&](const Vec3& point) { holes_.add(point); });
    }
  }

  /// From the bottom face to the top one: along a hole, and from any point.
  const Vec3& run() const { return run_; }
  Vec3 run_at(const Vec3& point) const {
    Vec3 run = run_;
    for (int axis = 0; axis < 2; ++axis) {
      run[axis] *=
          std::min({1.0, (point[axis] - plate_.min[axis]) / (holes_.low[axis] - plate_.min[axis]),
                    (plate_.max[axis] - point[axis]) / (plate_.max[axis] - holes_.high[axis])});
    }
    return run;
  }

  /// The point of the middle plane that passes through this one.
  Vec3 source_of(const Vec3& point) const {
    const double height = (point.z - holes_.low.z) / run_.z;
    Vec3 source = point;
    for (int axis = 0; axis < 2; ++axis) {
      const double shift = height * run_[axis];
      source[axis] = Property({{plate_.min[axis], plate_.min[axis]},
                               {holes_.low[axis] + shift, holes_.low[axis]},
                               {holes_.high[axis] + shift, holes_.high[axis]},
                               {plate_.max[axis], plate_.max[axis]}})(point[axis]);
    }
    return {source.x, source.y, holes_.low.z};
  }

 private:
  Plate plate_;
  Vec3 run_;
  Box holes_;
};

SizeField sizes_in_plane(const Plate& plate, const std::vector<std::vector<Vec3>>& rims,
                         const Sweep& sweep, const VolumeMeshOptions& options) {
  SizeField sizes(largest_graded_size(plate, options) / options.refinement,
                  finer_away * options.refinement);
  for (const std::vector<Vec3>& rim : rims) {
    for (std::size_t i = 0; i < rim.size(); i += 2) {
      sizes.limit(rim[i + 1], beside_rim * distance(rim[i], rim[(i + 2) % rim.size()]));
    }
  }
  for (const auto& [point, size] : options.limits) {
    sizes.limit(sweep.source_of(point), size, size / 2);
  }
  return sizes;
}

/// Builds the cells and faces over a section. A node is a point of the section at one of the
/// `levels`, which are the layers' bounds and middles in turn, from 0 to 1.
class Prisms {
 public:
  Prisms(const SurfaceMesh& section, const Sweep& sweep, const std::vector<double>& levels)
      : levels_(static_cast<int>(levels.size())) {
    std::vector<Vec3> runs(section.points.size());
    for (const Element& triangle : section.elements) {
      for (int i = 0; i < 3; ++i) {
        const int from = triangle.points[i];
        const int to = triangle.points[(i + 1) % 3];
        Edge& edge = edges_[std::minmax(from, to)];
        edge = {triangle.points[3 + i], edge.triangles + 1};
        runs[from] = sweep.run_at(section.points[from]);
        runs[edge.middle] = (runs[from] + sweep.run_at(section.points[to])) / 2;
      }
    }
    for (std::size_t point = 0; point < runs.size(); ++point) {
      ahead_.push_back(dot(section.points[point], sweep.run()));
      for (const double level : levels) {
        mesh.points.push_back(section.points[point] + (level - 0.5) * runs[point]);
      }
    }
  }

  void add_cells(const Element& triangle) {
    const auto [a, b, c] =
        foremost_first(std::array{triangle.points[0], triangle.points[1], triangle.points[2]});
    for (int low = 0, high = 2; high < levels_; low += 2, high += 2) {
      mesh.cells.push_back(simplex({{a, low}, {b, low}, {c, low}, {c, high}}));
      mesh.cells.push_back(simplex({{a, low}, {b, low}, {b, high}, {c, high}}));
      mesh.cells.push_back(simplex({{a, low}, {a, high}, {b, high}, {c, high}}));
    }
    for (const int level : {levels_ - 1, 0}) {
      mesh.faces.push_back({simplex({{a, level}, {b, level}, {c, level}}),
                            level > 0 ? top_surface : bottom_surface});
    }
  }

  /// Adds the faces over the section's outline, to the surface that each edge's middle is given.
  void add_walls(const std::function<int(int middle)>& surface_at) {
    for (const auto& [ends, edge] : edges_) {
      const auto [a, b] = foremost_first(std::array{ends.first, ends.second});
      const int surface = edge.triangles == 1 ? surface_at(edge.middle) : -1;
      for (int low = 0, high = 2; surface >= 0 && high < levels_; low += 2, high += 2) {
        mesh.faces.push_back({simplex({{a, low}, {b, low}, {b, high}}), surface});
        mesh.faces.push_back({simplex({{a, low}, {a, high}, {b, high}}), surface});
      }
    }
  }

  VolumeMesh mesh;

 private:
  struct Edge {
    int middle = 0;
    int triangles = 0;
  };
  struct Corner {
    int point;
    int level;
  };

  /// Each side of a prism is cut from the foot of its foremost point to the head of the other. That
  /// is the shorter diagonal, and neighbours agree on it.
  template <typename Points>
  Points foremost_first(Points points) const {
    std::ranges::sort(points, {}, [&](int point) { return std::pair(-ahead_[point], point); });
    return points;
  }

  SimplexNodes simplex(std::initializer_list<Corner> corners) const {
    const int count = static_cast<int>(corners.size());
    SimplexNodes nodes{};
    for (int i = 0; i < simplex_node_count(count - 1); ++i) {
      const auto [first, second] = i < count ? std::array{i, i} : simplex_edges[i - count];
      const Corner a = std::data(corners)[first];
      const Corner b = std::data(corners)[second];
      const int point =
          a.point == b.point ? a.point : edges_.at(std::minmax(a.point, b.point)).middle;
      nodes[i] = point * levels_ + (a.level + b.level) / 2;
    }
    return nodes;
  }

  int levels_;
  std::vector<double> ahead_;  ///< How far each point lies in the direction of the lean.
  std::map<std::pair<int, int>, Edge> edges_;
};

}  // namespace

std::optional<VolumeMesh> mesh_by_sweeping(const Geometry& geometry,
                                           const VolumeMeshOptions& options) {
  if (!can_sweep(geometry, options)) {
    return std::nullopt;
  }
  require_room_for_graded_plate(geometry, options);
  const Plate& plate = *geometry.plate;
  const double z = (plate.min.z + plate.max.z) / 2;
  FlatFace face{corners_at(plate, z)};
  std::vector<Vec3> on_rims;
  std::vector<int> surfaces;
  for (const Hole& hole : geometry.holes) {
    for (const Vec3& point : face.rims.emplace_back(
             duct_of(plate, hole, std::max(options.refinement, least_rim_refinement)).rim(0.5))) {
      on_rims.push_back(point);
      surfaces.push_back(side_surface + static_cast<int>(face.rims.size()));
    }
  }
  const Duct narrowest = duct_of(plate, std::ranges::min(geometry.holes, {}, &Hole::width),
                                 finer_along * options.refinement);
  const Sweep sweep(plate, narrowest.axis, face.rims);
  face.size = sizes_in_plane(plate, face.rims, sweep, options);
  SurfaceMesh section;
  if (add_flat_faces(section, {face}, Cells::triangles) != nullptr) {
    return std::nullopt;
  }

  Prisms prisms(section, sweep, narrowest.fractions);
  std::ranges::for_each(section.elements, [&](const Element& one) { prisms.add_cells(one); });
  const BoxTree tree = tree_of_points(on_rims);
  prisms.add_walls([&](int middle) {
    const Vec3& point = section.points[middle];
    const int nearest = nearest_point(tree, on_rims, point);
    return on_rims[nearest] == point ? surfaces[nearest] : side_surface;
  });
  VolumeMesh& mesh = prisms.mesh;
  mesh.surfaces = {"top", "bottom", "sides"};
  std::ranges::transform(geometry.holes, std::back_inserter(mesh.surfaces), &Hole::name);
  mesh.bodies = {geometry.all_layers().front().name};
  mesh.cell_bodies.resize(mesh.cells.size());
  name_side_faces(geometry, mesh);
  return std::move(mesh);
}

}  // namespace wallflux::mesh
