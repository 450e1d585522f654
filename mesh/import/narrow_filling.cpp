#include "mesh/import/narrow_filling.hpp"

#include <gmsh.h>

#include "mesh/geometry/size_field.hpp"
#include "mesh/import/outline.hpp"
#include "mesh/import/part_sizes.hpp"
#include "mesh/import/unfolding.hpp"

namespace wallflux::mesh {
namespace {

/// Of the greatest size: the least, as in a volume mesh without narrow faces.
constexpr double least_cell = 0.2;

/// The faces between bodies are not in the outline, yet their curvature calls for elements too.
SizeField sizes_inside(const Boundary& outline) {
  constexpr int steps = 8;
  constexpr double per_turn = 12;
  SizeField sizes(infinity, 1);
  for (const int face : entity_tags(2)) {
    if (outline.narrow.faces.contains(face) || std::ranges::count(outline.numbers, face) > 0) {
      continue;
    }
    std::vector<double> low;
    std::vector<double> high;
    gmsh::model::getParametrizationBounds(2, face, low, high);
    std::vector<double> places;
    for (int i = 0; i < steps; ++i) {
      for (int j = 0; j < steps; ++j) {
        places.insert(places.end(), {std::lerp(low[0], high[0], (i + 0.5) / steps),
                                     std::lerp(low[1], high[1], (j + 0.5) / steps)});
      }
    }
    std::vector<double> curvatures;
    gmsh::model::getCurvature(2, face, places, curvatures);
    const std::vector<Vec3> points = points_on(2, face, places);
    for (int i = 0; i < steps * steps; ++i) {
      if (const double curvature = std::abs(curvatures.at(i)); curvature > 0) {
        // Its neighbour on the diagonal, since `steps` is a power of two.
        const double reach = distance(points[i], points[i ^ (steps + 1)]) / 2;
        sizes.limit(points[i], 2 * pi / per_turn / curvature, reach);
      }
    }
  }
  return sizes;
}

/// Moves the middles of Gmsh's edges to where `bend_inner_edges` puts them.
void bend_gmsh_edges(const FileModel& model, const NarrowFaces& narrow) {
  Boundary boundary = read_cad_boundary(model);
  const std::vector<Vec3> shortest = boundary.mesh.points;
  bend_inner_edges(narrow, boundary);
  for (std::size_t i = 0; i < shortest.size(); ++i) {
    if (const Vec3& bent = boundary.mesh.points[i]; distance(bent, shortest[i]) > 0) {
      gmsh::model::mesh::setNode(boundary.nodes[i], {bent.x, bent.y, bent.z}, {});
    }
  }
}

}  // namespace

decltype(SolidModel::mesher) narrow_face_mesher(const FileModel& model, const Boundary& outline) {
  if (outline.narrow.faces.empty()) {
    return {};
  }
  return
      [model, narrow = outline.narrow, sizes = PartSizes(outline), inside = sizes_inside(outline)](
          const GmshSession& session, int dimension, double largest, double refinement) {
        const std::function size = [&](const Vec3& point) {
          return std::clamp(std::min(sizes(point), inside(point)), least_cell * largest, largest) /
                 refinement;
        };
        try {
          gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
          set_sizes(narrow, size);
          session.generate(dimension);
          gmsh::model::mesh::removeSizeCallback();
          session.set_order(2);
          bend_gmsh_edges(model, narrow);
          return true;
        } catch (const GmshError&) {
          // Long elements may be to blame. Small ones will serve, or show the part's own fault.
          reset_meshing();
          return false;
        }
      };
}

}  // namespace wallflux::mesh
