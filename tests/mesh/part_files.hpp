#pragma once

#include <gmsh.h>

#include <map>

#include "core/error.hpp"
#include "mesh/geometry/gmsh_session.hpp"
#include "mesh/surface/part_surface.hpp"
#include "mesh/surface/patch.hpp"
#include "tests/support/paths.hpp"

/// Geometry files for tests, and measures of their meshes that closed forms can check.
namespace wallflux::test {

/// Runs a Gmsh script and saves its model under the name given.
inline std::filesystem::path export_script(const Scratch& scratch, const std::string& script,
                                           const std::string& name) {
  const mesh::GmshSession session;
  session.run([&] {
    // With its finer default, Gmsh 4.13 writes facets that do not meet.
    gmsh::option::setNumber("Mesh.StlLinearDeflection", 0.01);
    gmsh::merge(scratch.write("source.geo", script + "\n").string());
    gmsh::write((scratch / name).string());
    for (const char* option : {"Mesh.Binary", "Mesh.SaveAll"}) {
      gmsh::option::setNumber(option, 0);
    }
  });
  return scratch / name;
}

inline mesh::Geometry part(const std::filesystem::path& file,
                           std::vector<mesh::SurfaceChoice> choices = {}) {
  return {.file = mesh::GeometryFile{file, 1, std::move(choices)}};
}

inline std::string refusal(const std::filesystem::path& file,
                           std::vector<mesh::SurfaceChoice> choices = {}) {
  try {
    mesh::survey_part(*part(file, std::move(choices)).file);
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

struct Measures {
  std::map<std::string, double> area;
  std::map<int, double> volume;  ///< Of each body, by the divergence theorem.
};

inline Measures measures_of(const mesh::SurfaceMesh& mesh) {
  Measures result;
  for (const mesh::Element& element : mesh.elements) {
    const mesh::Patch patch(mesh, element);
    result.area[mesh.surfaces[element.surface]] += patch.area();
    for (const auto& [at, weight] : mesh::quadrature_rule(element.shape, 4)) {
      const mesh::Tangents tangents = patch.tangents(at);
      result.volume[element.body] += weight * dot(tangents.point, tangents.area()) / mesh.dimension;
    }
  }
  return result;
}

}  // namespace wallflux::test
