#include "mesh/volume/periodic_faces.hpp"

#include <gmsh.h>

#include <algorithm>

#include "mesh/import/file_model.hpp"

namespace wallflux::mesh {
namespace {

/// A face, known by the mean of its vertices: the boxes of faces with curved edges are too loose.
struct PlacedFace {
  int tag = 0;
  std::size_t vertices = 0;
  Vec3 centre;
};

std::vector<PlacedFace> placed_faces(const SolidModel& model, const std::string& name) {
  std::vector<PlacedFace> faces;
  const auto surface = std::ranges::find(model.surfaces, name, &SolidModel::Surface::name);
  for (const int tag : surface == model.surfaces.end() ? std::vector<int>() : surface->faces) {
    gmsh::vectorpair vertices;
    gmsh::model::getBoundary({{model.dimension - 1, tag}}, vertices, true, false, true);
    PlacedFace& face = faces.emplace_back(PlacedFace{tag, vertices.size()});
    for (const auto& vertex : vertices) {
      face.centre +=
          points_on(0, std::abs(vertex.second), {}).front() / static_cast<double>(face.vertices);
    }
  }
  return faces;
}

}  // namespace

void copy_periodic_mesh(const SolidModel& model, const PeriodicPair& pair) {
  const std::vector<PlacedFace> first = placed_faces(model, pair.first);
  const std::vector<PlacedFace> second = placed_faces(model, pair.second);
  if (first.size() != second.size()) {
    return;
  }
  Vec3 shift;
  for (std::size_t i = 0; i < first.size(); ++i) {
    shift += (second[i].centre - first[i].centre) / static_cast<double>(first.size());
  }
  for (const PlacedFace& face : first) {
    const auto twin = std::ranges::find_if(second, [&](const PlacedFace& other) {
      return other.vertices == face.vertices &&
             distance(other.centre, face.centre + shift) < 1e-5 * norm(shift);
    });
    if (twin == second.end()) {
      return;
    }
    try {
      gmsh::model::mesh::setPeriodic(
          model.dimension - 1, {twin->tag}, {face.tag},
          {1, 0, 0, shift.x, 0, 1, 0, shift.y, 0, 0, 1, shift.z, 0, 0, 0, 1});
    } catch (...) {  // Faces with one centre and different edges: the mesh will not match either.
      return;
    }
  }
}

}  // namespace wallflux::mesh
