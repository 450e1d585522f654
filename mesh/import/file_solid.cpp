#include "mesh/import/file_solid.hpp"

#include <gmsh.h>

#include <algorithm>
#include <span>

#include "mesh/import/body_names.hpp"
#include "mesh/import/narrow_filling.hpp"
#include "mesh/import/outline.hpp"
#include "mesh/import/part_sizes.hpp"
#include "mesh/import/remesher.hpp"

namespace wallflux::mesh {
namespace {

/// Entities of Gmsh's model, and the face of the outline that each is part of.
using FaceOf = std::map<int, int>;

/// Gives a volume mesh one entity for each face of its boundary, with elements of its own order.
FaceOf add_boundary_elements(const FileModel& model, const Boundary& outline) {
  const std::map<std::pair<int, std::size_t>, int> gmsh_types = {
      {{2, 2}, 1}, {{2, 3}, 8}, {{3, 3}, 2}, {{3, 6}, 9}, {{4, 4}, 3}, {{4, 8}, 16}, {{4, 9}, 10}};
  std::vector<std::map<int, std::vector<std::size_t>>> nodes(outline.numbers.size());
  for (const Element& element : outline.mesh.elements) {
    std::vector<std::size_t> own;
    for (int i = 0; i < point_count(element.shape) && outline.nodes[element.points[i]] != 0; ++i) {
      own.push_back(outline.nodes[element.points[i]]);
    }
    auto& all = nodes[element.surface][gmsh_types.at({corner_count(element.shape), own.size()})];
    all.insert(all.end(), own.begin(), own.end());
  }
  FaceOf faces;
  for (int face = 0; face < std::ssize(nodes); ++face) {
    if (nodes[face].empty()) {
      continue;  // A speck that a narrow band has covered.
    }
    const int entity = gmsh::model::addDiscreteEntity(model.dimension - 1);
    for (const auto& [type, of_type] : nodes[face]) {
      gmsh::model::mesh::addElementsByType(entity, type, {}, of_type);
    }
    faces[entity] = face;
  }
  return faces;
}

/// Makes a model of even triangles from a boundary that has no geometry behind it. Their edges stay
/// straight, so there are twice as many round a curve as boundary elements need.
FaceOf replace_by_triangles(const FileModel& model, Boundary outline, double largest,
                            double refinement) {
  std::optional<Boundary> made;
  while (!made) {
    const PartSizes size(outline);
    made = remesh(
        outline, [&](const Vec3& point) { return std::min(size(point) / 2, largest) / refinement; },
        Edges::straight);
  }
  Boundary& even = *made;
  take_faces(outline, even);
  std::vector<std::size_t> nodes;
  std::vector<double> xyz;
  for (const Element& element : even.mesh.elements) {
    for (const int corner : std::span(element.points).first(3)) {
      if (even.nodes[corner] == 0) {
        const Vec3& point = even.mesh.points[corner];
        even.nodes[corner] = nodes.emplace_back(nodes.size() + 1);
        xyz.insert(xyz.end(), {point.x, point.y, point.z});
      }
    }
  }
  gmsh::clear();
  gmsh::model::mesh::addNodes(2, gmsh::model::addDiscreteEntity(2), nodes, xyz);
  FaceOf faces = add_boundary_elements(model, even);
  gmsh::model::mesh::reclassifyNodes();
  gmsh::model::removeEntities({{2, 1}});
  return faces;
}

/// Fills the closed shells of a boundary with volumes.
std::vector<int> add_volumes(const FileModel& model, const Boundary& outline, const FaceOf& faces) {
  const SurfaceMesh& mesh = outline.mesh;
  std::vector<int> body_of(outline.numbers.size(), -1);
  for (const Element& element : mesh.elements) {
    int& body = body_of[element.surface];
    if (body >= 0 && body != element.body) {
      model.refuse(mesh.points[element.points[0]],
                   "one face bounds several bodies; save the mesh with its volume elements");
    }
    body = element.body;
  }
  std::map<int, std::vector<int>> shells;  // Gmsh finds the cavities among a volume's faces.
  for (const auto& [entity, face] : faces) {
    shells[body_of[face]].push_back(entity);
  }
  std::vector<int> volumes;
  for (const auto& shell : shells) {
    volumes.push_back(
        gmsh::model::geo::addVolume({gmsh::model::geo::addSurfaceLoop(shell.second)}));
  }
  gmsh::model::geo::synchronize();
  return volumes;
}

/// Bodies outside the physical groups are not part of the solid, and need no mesh.
void remove_other_bodies(const FileModel& model) {
  for (const int body : entity_tags(model.dimension)) {
    if (std::ranges::count(model.bodies, body) == 0) {
      gmsh::model::removeEntities({{model.dimension, body}});
    }
  }
}

}  // namespace

SolidModel build_file_solid(const GmshSession& session, const GeometryFile& file,
                            const FacetSizes& sizes) {
  const FileModel model = open_file_model(session, file);
  Boundary outline = outline_of(session, model);
  name_faces(model, file, outline);
  if (model.dimension == 2 && model.bodies.empty()) {
    model.refuse(
        "the file holds only curves, and this study needs the area inside them; add a "
        "Plane Surface, and put it in a physical group");
  }
  SolidModel solid{model.dimension, model.scale * file.unit, model.bodies};
  solid.meshed = model.kind == FileKind::mesh && !model.bodies.empty();
  solid.body_names = body_names(model, file);
  FaceOf faces;
  if (solid.meshed) {
    faces = add_boundary_elements(model, outline);
  } else if (model.kind == FileKind::cad) {
    for (int face = 0; face < std::ssize(outline.numbers); ++face) {
      faces[outline.numbers[face]] = face;
    }
    remove_other_bodies(model);
    reset_meshing();
    solid.mesher = narrow_face_mesher(model, outline);
  } else {
    faces = replace_by_triangles(model, outline, sizes.largest / solid.unit, sizes.refinement);
  }
  if (solid.bodies.empty()) {
    solid.bodies = add_volumes(model, outline, faces);
    solid.body_names.assign(solid.bodies.size(), whole_part);
  }
  for (const auto& [entity, face] : faces) {
    const std::string& name = outline.mesh.surfaces[face];
    if (std::ranges::count(solid.surfaces, name, &SolidModel::Surface::name) == 0) {
      solid.surfaces.push_back({name});
    }
    std::ranges::find(solid.surfaces, name, &SolidModel::Surface::name)->faces.push_back(entity);
  }
  return solid;
}

}  // namespace wallflux::mesh
