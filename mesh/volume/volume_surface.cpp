#include "mesh/volume/volume_surface.hpp"

#include <algorithm>

#include "mesh/surface/patch.hpp"
#include "mesh/volume/interfaces.hpp"

namespace wallflux::mesh {

SurfaceMesh surface_of(const VolumeMesh& volume) {
  SurfaceMesh surface{volume.dimension, volume.points, {}, volume.surfaces};
  const std::vector<int> pieces = pieces_of_nodes(volume);
  const Shape shape = volume.dimension == 2 ? Shape::line : Shape::triangle;
  for (const VolumeMesh::Face& face : volume.faces) {
    Element& element = surface.elements.emplace_back(
        Element{.shape = shape, .surface = face.surface, .body = pieces[face.nodes[0]]});
    std::copy_n(face.nodes.begin(), point_count(shape), element.points.begin());
    const Vec3 outwards = volume.normal(face, simplex_centre(volume.dimension - 1));
    if (dot(Patch(surface, element).normal(centre_of(shape)), outwards) < 0) {
      std::swap(element.points[0], element.points[1]);
      std::swap(element.points[4], element.points[5]);
    }
  }
  return surface;
}

}  // namespace wallflux::mesh
