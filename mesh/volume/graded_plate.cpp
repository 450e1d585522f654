#include "mesh/volume/graded_plate.hpp"

#include <gmsh.h>

#include <algorithm>
#include <cstdlib>

#include "mesh/geometry/plate_sides.hpp"
#include "mesh/volume/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

double envd(const char* n, double d) {
  const char* v = std::getenv(n);
  return v ? std::atof(v) : d;
}
/// Sizes in diameters: on a hole's wall, and where it meets a face or an interface.
const double wall_size = envd("WS", 0.33);
const double rim_size = envd("RS", 0.2);
/// The growth of size with distance.
const double size_growth = envd("GR", 0.5);

class PlateSizes {
 public:
  PlateSizes(const Geometry& geometry, double largest) : largest_(largest) {
    const Plate& plate = *geometry.plate;
    for (const Hole& hole : geometry.holes) {
      for (const Hole& image : periodic_images(geometry, hole)) {
        frames_.emplace_back(plate, image);
      }
    }
    levels_ = {plate.max.z};
    for (const Layer& layer : geometry.all_layers()) {
      levels_.push_back(levels_.back() - layer.thickness);
    }
  }

  double operator()(const Vec3& point) const {
    double off_level = largest_ / size_growth;
    for (const double level : levels_) {
      off_level = std::min(off_level, std::abs(point.z - level));
    }
    double size = largest_;
    for (const HoleFrame& frame : frames_) {
      const double width = frame.hole().width;
      const double off_wall = distance_from_wall(frame, point);
      size = std::min({size, wall_size * width + size_growth * off_wall,
                       rim_size * width + size_growth * std::hypot(off_wall, off_level)});
    }
    return size;
  }

 private:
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
  std::vector<double> levels_;
};

}  // namespace

void mesh_graded_plate(const GmshSession& session, const Geometry& geometry,
                       const VolumeMeshOptions& options, double unit) {
  const Vec3 span = geometry.plate->max - geometry.plate->min;
  const double largest =
      options.size > 0 ? options.size : std::sqrt(span.x * span.y) / envd("LG", 8);
  double cells = 10 * span.x * span.y / (largest * largest);
  for (const Hole& hole : geometry.holes) {
    cells += 300 * (1 + span.z / std::sin(hole.angle) / hole.width);
  }
  require_room_for_cells(cells * options.refinement * options.refinement);

  const PlateSizes sizes(geometry, largest);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-3);
  gmsh::model::mesh::setSizeCallback([&](int, int, double x, double y, double z) {
    return sizes(unit * Vec3{x, y, z}) / options.refinement / unit;
  });
  session.generate(3);
  gmsh::model::mesh::removeSizeCallback();
  session.set_order(2);
}

}  // namespace wallflux::mesh
