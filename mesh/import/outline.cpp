#include "mesh/import/outline.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include "core/error.hpp"
#include "mesh/import/unfolding.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/surface/patch.hpp"

namespace wallflux::mesh {
namespace {

std::set<std::size_t> nodes_across(const NarrowFaces& narrow) {
  std::set<std::size_t> all;
  const auto add = [&](int dimension, int tag) {
    std::vector<std::size_t> nodes;
    std::vector<double> xyz;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(nodes, xyz, unused, dimension, tag, false, false);
    all.insert(nodes.begin(), nodes.end());
  };
  for (const int face : narrow.faces) {
    add(2, face);
  }
  for (const auto& end : narrow.ends) {
    add(1, end.first);
  }
  return all;
}

/// Leaves only the narrow faces to be meshed, whatever their curvature. Gmsh has one switch for it.
void mesh_wide_faces(const GmshSession& session, const NarrowFaces& narrow) {
  session.generate(1);
  for (const int face : entity_tags(2)) {
    gmsh::model::setVisibility({{2, face}}, narrow.faces.contains(face) ? 0 : 1);
  }
  gmsh::option::setNumber("Mesh.MeshOnlyEmpty", 1);
  gmsh::option::setNumber("Mesh.MeshOnlyVisible", 1);
  session.generate(2);
  gmsh::option::setNumber("Mesh.MeshOnlyVisible", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 0);
}

Boundary mesh_cad_outline(const GmshSession& session, const FileModel& model,
                          const NarrowFaces& narrow) {
  reset_meshing();
  const double extent = box_of(-1, -1).diagonal();
  const bool plane = model.dimension == 2;
  const double largest = extent / (plane ? 400 : 25);
  const double per_turn = plane ? 48 : 18;
  gmsh::option::setNumber("Mesh.MeshSizeMax", largest);
  gmsh::option::setNumber("Mesh.MeshSizeMin", extent / (plane ? 1e5 : 3e3));
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", per_turn);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  if (!narrow.faces.empty()) {
    outline_narrow_faces(narrow, largest, per_turn);
    mesh_wide_faces(session, narrow);
  }
  Boundary outline = mesh_cad_boundary(session, model, narrow);
  outline.narrow = narrow;
  outline.narrow_nodes = nodes_across(narrow);
  return outline;
}

/// A body that lies inside another, uncut, would pass for a cavity. Only then do its normals,
/// turned out of the other, enclose a negative volume.
void refuse_buried_bodies(const FileModel& model, const Boundary& outline) {
  std::map<int, double> cone;
  std::map<int, Vec3> place;
  for (const Element& element : outline.mesh.elements) {
    const Patch patch(outline.mesh, element);
    for (const auto& [at, weight] : quadrature_rule(element.shape, 3)) {
      const Tangents tangents = patch.tangents(at);
      cone[outline.numbers[element.surface]] += weight * dot(tangents.point, tangents.area());
    }
    place[outline.numbers[element.surface]] = patch.centre();
  }
  for (const int body : model.bodies) {
    gmsh::vectorpair faces;
    gmsh::model::getBoundary({{model.dimension, body}}, faces, false, false);
    double volume = 0;
    for (const auto& face : faces) {
      const auto found = cone.find(std::abs(face.second));
      volume += found == cone.end() ? missing : found->second;
    }
    if (volume < 0) {
      model.refuse(place[std::abs(faces[0].second)],
                   fmt::format("body {} lies inside another; subtract it if it is a cavity, or "
                               "remove it",
                               body));
    }
  }
}

Boundary checked(const FileModel& model, Boundary outline) {
  const bool cad = model.kind == FileKind::cad;
  close_boundary(model, outline);
  for (const Element& element : outline.mesh.elements) {
    if (!cad && evenness(outline.mesh, element) <= 0) {
      model.refuse(outline.mesh.points[element.points[0]],
                   "an element is folded or has no area; mesh the part again");
    }
  }
  refuse_crossings(model, outline);
  orient_boundary(model, outline);
  number_faces(outline);
  if (cad) {
    refuse_buried_bodies(model, outline);
  }
  return outline;
}

void name_by_number(const SurfaceChoice& choice, Boundary& outline, std::vector<bool>& chosen) {
  for (const int number : choice.numbers) {
    const auto face = std::ranges::find(outline.numbers, number) - outline.numbers.begin();
    if (face == std::ssize(outline.numbers)) {
      throw InputError(fmt::format("{}: the part has no face {}; `wallflux check` lists its faces",
                                   choice.where, number));
    }
    if (chosen[face] && outline.mesh.surfaces[face] != choice.name) {
      throw InputError(fmt::format("{}: face {} is already in \"{}\"; keep it in one surface",
                                   choice.where, number, outline.mesh.surfaces[face]));
    }
    chosen[face] = true;
    outline.mesh.surfaces[face] = choice.name;
  }
}

/// Names the faces inside the box that `is_free` allows; false if there are none.
bool name_by_box(const SurfaceChoice& choice, double unit, Boundary& outline,
                 std::vector<bool>& chosen, const std::function<bool(std::size_t)>& is_free) {
  const Box box{choice.box->min / unit, choice.box->max / unit};
  const double slack = 1e-5 * box_around(outline.mesh.points).diagonal();
  const auto holds = [&](const Vec3& point) { return box.gap({point, point}) <= slack; };
  const std::vector<Box> faces = boxes_of_faces(outline.mesh);
  bool any = false;
  for (std::size_t face = 0; face < faces.size(); ++face) {
    if (is_free(face) && holds(faces[face].low) && holds(faces[face].high)) {
      outline.mesh.surfaces[face] = choice.name;
      chosen[face] = true;
      any = true;
    }
  }
  return any;
}

}  // namespace

void reset_meshing() {
  gmsh::model::mesh::clear();
  gmsh::model::mesh::removeConstraints();
  gmsh::model::mesh::removeSizeCallback();
  gmsh::option::setNumber("Mesh.MeshOnlyVisible", 0);
  gmsh::option::setNumber("Mesh.MeshOnlyEmpty", 0);
  gmsh::model::mesh::field::setAsBackgroundMesh(0);
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-3);  // The default crawls on splines.
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.MeshSizeMax", 1e22);
  gmsh::option::setNumber("Mesh.MeshSizeMin", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", 0);
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 1);
}

Boundary mesh_cad_boundary(const GmshSession& session, const FileModel& model,
                           const NarrowFaces& narrow) {
  session.generate(model.dimension - 1);
  session.set_order(2);
  Boundary boundary = read_cad_boundary(model);
  if (model.dimension == 3) {
    bend_inner_edges(narrow, boundary);
  }
  return boundary;
}

Boundary outline_of(const GmshSession& session, const FileModel& model) {
  if (model.kind != FileKind::cad) {
    return checked(model, read_mesh_boundary(model));
  }
  const NarrowFaces narrow =
      model.dimension == 3 ? find_narrow_faces(box_of(-1, -1).diagonal()) : NarrowFaces{};
  if (!narrow.faces.empty()) {
    try {
      return checked(model, mesh_cad_outline(session, model, narrow));
    } catch (const std::runtime_error&) {
      // Long elements may be to blame. Small ones will serve, or show the part's own fault.
    }
  }
  return checked(model, mesh_cad_outline(session, model, {}));
}

std::vector<Box> boxes_of_faces(const SurfaceMesh& mesh) {
  std::vector<Box> boxes(mesh.surfaces.size());
  for (const Element& element : mesh.elements) {
    for (int i = 0; i < point_count(element.shape); ++i) {
      boxes[element.surface].add(mesh.points[element.points[i]]);
    }
  }
  return boxes;
}

void take_faces(const Boundary& outline, Boundary& boundary) {
  for (Element& element : boundary.mesh.elements) {
    const auto face = std::ranges::find(outline.numbers, boundary.numbers[element.surface]);
    element.surface = static_cast<int>(face - outline.numbers.begin());
  }
  boundary.numbers = outline.numbers;
  boundary.mesh.surfaces = outline.mesh.surfaces;
}

std::string default_face_name(int number) { return fmt::format("face{}", number); }

void name_faces(const FileModel& model, const GeometryFile& file, Boundary& outline) {
  std::vector<bool> chosen(outline.numbers.size());
  for (const SurfaceChoice& choice : file.choices) {
    name_by_number(choice, outline, chosen);
  }
  const auto unnamed = [&](std::size_t face) { return outline.mesh.surfaces[face].empty(); };
  // Exporters name the solids of an STL file unasked, so a box that finds nothing else takes those.
  const auto named_by_solid = [&](std::size_t face) {
    return !chosen[face] && kind_of_file(model.path) == FileKind::facets;
  };
  for (const SurfaceChoice& choice : file.choices) {
    if (choice.box && !name_by_box(choice, model.unit, outline, chosen, unnamed) &&
        !name_by_box(choice, model.unit, outline, chosen, named_by_solid)) {
      throw InputError(
          fmt::format("{}: no face without a name lies wholly inside this box; widen "
                      "it (`wallflux check` lists the box of each face)",
                      choice.where));
    }
  }
  for (std::size_t face = 0; face < chosen.size(); ++face) {
    if (outline.mesh.surfaces[face].empty()) {
      outline.mesh.surfaces[face] = default_face_name(outline.numbers[face]);
    }
  }
  if (model.kind != FileKind::cad) {
    outline.bands = find_narrow_bands(outline.mesh);
  }
}

}  // namespace wallflux::mesh
