#include "mesh/surface/part_surface.hpp"

#include <algorithm>
#include <map>

#include "core/packet.hpp"
#include "mesh/import/body_names.hpp"
#include "mesh/import/confined_gmsh.hpp"
#include "mesh/import/file_surface.hpp"
#include "mesh/import/inspection.hpp"
#include "mesh/import/outline.hpp"
#include "mesh/surface/tube_surface.hpp"

namespace wallflux::mesh {
namespace {

/// Calls work(session, model, outline) in the confined child, and returns its bytes.
template <typename Work>
std::string with_outline(const GeometryFile& file, Work work) {
  return with_confined_gmsh(file, [&](const GmshSession& session) {
    std::string bytes;
    run_on_file(session, file.path, [&] {
      const FileModel model = open_file_model(session, file);
      Boundary outline = outline_of(session, model);
      name_faces(model, file, outline);
      bytes = work(session, model, outline);
    });
    return bytes;
  });
}

std::string pack_in_metres(SurfaceMesh mesh, double unit) {
  auto& [dimension, points, elements, surfaces] = mesh;
  for (Vec3& point : points) {
    point = unit * point;
  }
  return pack(dimension, points, elements, surfaces);
}

SurfaceMesh unpack_mesh(std::string_view& bytes) {
  SurfaceMesh mesh;
  unpack(bytes, mesh.dimension, mesh.points, mesh.elements, mesh.surfaces);
  return mesh;
}

/// Makes one surface of all faces that have the same name.
void gather_faces(SurfaceMesh& mesh) {
  std::map<std::string, int> index;
  std::vector<std::string> names;
  for (const std::string& name : mesh.surfaces) {
    if (index.emplace(name, names.size()).second) {
      names.push_back(name);
    }
  }
  for (Element& element : mesh.elements) {
    element.surface = index[mesh.surfaces[element.surface]];
  }
  mesh.surfaces = std::move(names);
  std::ranges::stable_sort(mesh.elements, {}, &Element::surface);
}

}  // namespace

bool has_fixed_mesh(const Geometry& geometry) {
  return geometry.file && kind_of_file(geometry.file->path) == FileKind::mesh;
}

SurfaceMesh mesh_part_surface(const Geometry& geometry, const MeshOptions& options) {
  if (geometry.tube) {
    return mesh_tube_surface(*geometry.tube, options);
  }
  const GeometryFile& file = geometry.file.value();
  const std::string answer = with_outline(
      file, [&](const GmshSession& session, const FileModel& model, const Boundary& outline) {
        return pack_in_metres(model.kind == FileKind::mesh
                                  ? outline.mesh
                                  : mesh_file_surface(session, model, outline, options).mesh,
                              model.scale * file.unit);
      });
  std::string_view bytes = answer;
  SurfaceMesh mesh = unpack_mesh(bytes);
  gather_faces(mesh);
  return mesh;
}

Inspection inspect_file(const GeometryFile& file) {
  const std::string answer =
      with_outline(file, [&](const GmshSession&, const FileModel& model, const Boundary& outline) {
        std::vector<std::string> warnings = model.warnings;
        if (const std::string gap = hairline_gap(model, outline); !gap.empty()) {
          warnings.push_back(gap);
        }
        std::vector<std::string> notes = outline.notes;
        notes.insert(notes.end(), model.notes.begin(), model.notes.end());
        return pack_in_metres(outline.mesh, model.scale * file.unit) +
               pack(outline.numbers, notes, warnings, body_names(model, file), model.bodies,
                    touching_bodies(model));
      });
  std::string_view bytes = answer;
  Inspection found{{unpack_mesh(bytes)}};
  PartSurvey& survey = found.survey;
  unpack(bytes, survey.numbers, survey.notes, found.warnings, survey.body_names,
         survey.body_numbers, survey.touching);
  for (std::size_t face = 0; face < survey.numbers.size(); ++face) {
    survey.named.push_back(survey.faces.surfaces[face] != default_face_name(survey.numbers[face]));
  }
  return found;
}

PartSurvey survey_part(const GeometryFile& file) { return inspect_file(file).survey; }

std::string faces_to_blame(const Geometry& geometry) {
  if (!geometry.file || has_fixed_mesh(geometry)) {
    return "";
  }
  return with_outline(*geometry.file,
                      [](const GmshSession&, const FileModel& model, const Boundary& outline) {
                        return costly_faces(model, outline);
                      });
}

}  // namespace wallflux::mesh
