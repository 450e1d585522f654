#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mesh/geometry/geometry.hpp"
#include "mesh/volume/simplex.hpp"

namespace wallflux::mesh {

/// A solid filled with quadratic simplices, in metres.
struct VolumeMesh {
  struct Face {
    SimplexNodes nodes{};
    int surface = 0;  ///< Index into `surfaces`.
    int behind = 0;   ///< The corner of its cell that is not on it.
    int body = 0;     ///< That of its cell.
  };
  /// A face inside the part, between two bodies or two periodic surfaces. The nodes of its two
  /// sides correspond, and are the same ones where the bodies are in perfect contact.
  struct Interface {
    std::array<SimplexNodes, 2> nodes{};
    std::array<int, 2> bodies{};  ///< Rising, unless it is periodic.
    bool periodic = false;
  };

  int dimension = 3;
  /// In 2D, the coordinate that is the radius of a body of revolution.
  std::optional<int> radial_axis;
  std::vector<Vec3> points;
  std::vector<SimplexNodes> cells;  ///< Of positive determinant.
  std::vector<Face> faces;          ///< The boundary, less any that is periodic or on the axis.
  std::vector<std::string> surfaces;
  /// Cells whose curved edges had to be flattened to keep them from folding.
  int flattened_cells = 0;
  std::vector<std::string> bodies;  ///< Layers, or the solids of a file that have one name.
  std::vector<int> cell_bodies;     ///< Index into `bodies`.
  std::vector<Interface> interfaces;

  Simplex simplex(const SimplexNodes& cell) const { return {dimension, points, cell}; }
  Simplex simplex(const Face& face) const { return {dimension - 1, points, face.nodes}; }
  /// What a length or an area in the plane sweeps out per unit: 2 pi r, or 1.
  double sweep(const Vec3& point) const;
  /// The unit normal out of the solid.
  Vec3 normal(const Face& face, const Barycentric& at) const;
  /// The greatest distance between two of the face's corners.
  double size(const Face& face) const;
  /// The diagonal of the box round the part.
  double extent() const;
};

struct BodyPair {
  std::string first;
  std::string second;
  std::string where;  ///< Its place in the case file, for messages.
};

struct VolumeMeshOptions {
  double refinement = 1;  ///< Divides every element size.
  /// Along the surfaces, in m; 0 chooses it from the part's area.
  double size = 0;
  /// The depth that heat reaches in one time step, in m. Layers at the faces are no thicker.
  double skin_depth = 0;
  /// Revolves a 2D part, or reduces a tube to its section, with this coordinate as the radius.
  std::optional<int> radial_axis;
  /// Bodies in imperfect contact, between which the temperature may jump.
  std::vector<BodyPair> parted;
  /// For steady conduction, which has no skin: small cells at holes and curves, large ones between.
  bool graded = false;
  std::vector<SizeLimit> limits;  ///< For a graded plate with holes, in 3D.
};

/// Plain plates and tubes are meshed in layers that grow away from their faces, most panels by
/// sweeping, and every other part by Gmsh.
/// A part that cannot be meshed, or a size that memory cannot hold, is an InputError.
VolumeMesh make_volume_mesh(const Geometry& geometry, const VolumeMeshOptions& options);

}  // namespace wallflux::mesh
