#include "mesh/volume/graded_plate.hpp"

#include <gmsh.h>

#include <algorithm>

#include "core/constants.hpp"
#include "mesh/geometry/plate_sides.hpp"
#include "mesh/geometry/size_field.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/volume/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

/// Sizes in diameters: on a hole's wall, on its rims, and where an interface meets it. The flux is
/// singular there, and that line alone decides the error of a coated hole.
constexpr double wall_size = 0.33;
constexpr double rim_size = 0.2;
constexpr double interface_size = 0.08;
/// The growth of size with distance.
constexpr double size_growth = 0.55;
/// Gmsh makes tetrahedra larger than triangles, for the same size asked.
constexpr double inner_share = 0.7;
constexpr double cells_per_turn = 10;
/// Cells along the side of a square as large as the plate, far from any hole.
constexpr double cells_across = 8;

class PlateSizes {
 public:
  PlateSizes(const Geometry& geometry, double largest) : largest_(largest) {
    const Plate& plate = *geometry.plate;
    for (const Hole& hole : geometry.holes) {
      for (const Hole& image : periodic_images(geometry, hole)) {
        frames_.emplace_back(plate, image);
      }
    }
    levels_ = {{plate.max.z, rim_size}};
    for (const Layer& layer : geometry.all_layers()) {
      levels_.push_back({levels_.back().height - layer.thickness, interface_size});
    }
    levels_.back().size = rim_size;
    std::vector<Box> boxes(frames_.size());
    for (std::size_t h = 0; h < frames_.size(); ++h) {
      const HoleFrame& frame = frames_[h];
      const double slant = frame.hole().width / std::tan(frame.hole().angle);
      const double exit = frame.length() + slant;
      const double radius = std::max(frame.half_width(exit), frame.half_height(exit));
      for (const double along : {-slant, exit}) {
        boxes[h].add(frame.centre(along) - Vec3{radius, radius, radius});
        boxes[h].add(frame.centre(along) + Vec3{radius, radius, radius});
      }
    }
    holes_ = BoxTree(boxes);
  }

  double operator()(const Vec3& point) const {
    double size = largest_;
    holes_.nearest_first(point, size / size_growth, [&](int hole) {
      const HoleFrame& frame = frames_[hole];
      const double width = frame.hole().width;
      const double off_wall = distance_from_wall(frame, point);
      size = std::min(size, wall_size * width + size_growth * off_wall);
      for (const Level& level : levels_) {
        size = std::min(
            size, level.size * width +
                      size_growth * std::sqrt(square(off_wall) + square(point.z - level.height)));
      }
      return size / size_growth;
    });
    return size;
  }

 private:
  /// A face or an interface, and the size in diameters where it meets a hole.
  struct Level {
    double height;
    double size;
  };

  /// As if the section were an ellipse, which is close enough for sizes.
  static double distance_from_wall(const HoleFrame& frame, const Vec3& point) {
    const double slant = frame.hole().width / std::tan(frame.hole().angle);
    const double along =
        std::clamp(dot(point - frame.inlet(), frame.axis()), -slant, frame.length() + slant);
    const Vec3 offset = point - frame.centre(along);
    const double across = dot(offset, frame.side());
    const double up = dot(offset, frame.upstream());
    const double scale =
        std::hypot(across / frame.half_width(along), up / frame.half_height(along));
    return std::hypot(std::hypot(across, up) * (1 - 1 / std::max(scale, 1.0)),
                      dot(offset, frame.axis()));
  }

  double largest_;
  std::vector<HoleFrame> frames_;
  BoxTree holes_;
  std::vector<Level> levels_;
};

}  // namespace

double largest_graded_size(const Plate& plate, const VolumeMeshOptions& options) {
  const Vec3 span = plate.max - plate.min;
  return options.size > 0 ? options.size : std::sqrt(span.x * span.y) / cells_across;
}

void require_room_for_graded_plate(const Geometry& geometry, const VolumeMeshOptions& options) {
  const Vec3 span = geometry.plate->max - geometry.plate->min;
  double cells = 10 * span.x * span.y / square(largest_graded_size(*geometry.plate, options));
  for (const Hole& hole : geometry.holes) {
    cells += 300 * (1 + span.z / std::sin(hole.angle) / hole.width);
  }
  require_room_for_cells(cells * options.refinement * options.refinement);
}

void mesh_graded_plate(const GmshSession& session, const Geometry& geometry,
                       const VolumeMeshOptions& options, double unit) {
  require_room_for_graded_plate(geometry, options);
  const PlateSizes sizes(geometry, largest_graded_size(*geometry.plate, options));
  SizeField asked(infinity, options.refinement);
  for (const auto& [point, size] : options.limits) {
    asked.limit(point, size, size / 2);
  }
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  // The sides of a fan bend more tightly than its diameter tells.
  if (std::ranges::any_of(geometry.holes,
                          [](const Hole& hole) { return hole.shape == HoleShape::fan; })) {
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", cells_per_turn * options.refinement);
  }
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-3);
  set_size_callback([&](int dimension, int, const Vec3& at) {
    const Vec3 point = unit * at;
    return (dimension == 3 ? inner_share : 1) *
           std::min(sizes(point) / options.refinement, asked(point)) / unit;
  });
  session.generate(3);
  gmsh::model::mesh::removeSizeCallback();
  session.set_order(2);
}

}  // namespace wallflux::mesh
