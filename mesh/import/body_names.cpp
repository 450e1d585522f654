#include "mesh/import/body_names.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <set>

#include "core/error.hpp"

namespace wallflux::mesh {
namespace {

std::string name_in_file(const FileModel& model, int body) {
  std::vector<int> groups;
  gmsh::model::getPhysicalGroupsForEntity(model.dimension, body, groups);
  std::string name;
  for (auto group = groups.begin(); name.empty() && group != groups.end(); ++group) {
    gmsh::model::getPhysicalName(model.dimension, std::abs(*group), name);
  }
  if (name.empty()) {
    gmsh::model::getEntityName(model.dimension, body, name);
    name.erase(0, name.rfind('/') + 1);
  }
  // OpenCASCADE labels what nobody has named with its own version.
  if (name.empty() || name.starts_with("Open CASCADE")) {
    return fmt::format("solid{}", body);
  }
  // The name becomes a key and part of a file's name.
  std::ranges::replace_if(
      name, [](unsigned char c) { return c < ' ' || c == '/' || c == '\\' || c == '.'; }, '_');
  return name;
}

/// What two bodies have in common if they touch: faces in CAD, and nodes in a mesh.
std::vector<std::size_t> joints_of(const FileModel& model, int body) {
  std::vector<std::size_t> joints;
  if (model.kind == FileKind::cad) {
    gmsh::vectorpair faces;
    gmsh::model::getBoundary({{model.dimension, body}}, faces, false, false);
    for (const auto& face : faces) {
      joints.push_back(std::abs(face.second));
    }
    return joints;
  }
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, model.dimension, body);
  for (const std::vector<std::size_t>& of_type : nodes) {
    joints.insert(joints.end(), of_type.begin(), of_type.end());
  }
  return joints;
}

}  // namespace

std::vector<std::string> body_names(const FileModel& model, const GeometryFile& file) {
  std::vector<std::string> names;
  for (const int body : model.bodies) {
    names.push_back(name_in_file(model, body));
  }
  for (const BodyChoice& choice : file.bodies) {
    for (const int number : choice.numbers) {
      const auto found = std::ranges::find(model.bodies, number);
      if (found == model.bodies.end()) {
        throw InputError(fmt::format("{}: the part has no solid {}; `wallflux check` lists them",
                                     choice.where, number));
      }
      names[found - model.bodies.begin()] = choice.name;
    }
  }
  return names;
}

std::vector<std::array<int, 2>> touching_bodies(const FileModel& model) {
  std::set<std::array<int, 2>> pairs;
  std::map<std::size_t, int> owners;
  for (int i = 0; model.bodies.size() > 1 && i < std::ssize(model.bodies); ++i) {
    for (const std::size_t joint : joints_of(model, model.bodies[i])) {
      if (const int owner = owners.try_emplace(joint, i).first->second; owner != i) {
        pairs.insert({owner, i});
      }
    }
  }
  return {pairs.begin(), pairs.end()};
}

}  // namespace wallflux::mesh
