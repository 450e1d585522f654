#include <fmt/format.h>
#include <gmsh.h>

#include <unordered_map>

#include "core/error.hpp"
#include "mesh/solid_model.hpp"
#include "mesh/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

using Numbers = std::unordered_map<std::size_t, int>;

Numbers read_points(double unit, std::vector<Vec3>& points) {
  std::vector<std::size_t> tags;
  std::vector<double> xyz;
  std::vector<double> parameters;
  gmsh::model::mesh::getNodes(tags, xyz, parameters, -1, -1, false, false);
  Numbers numbers;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    numbers[tags[i]] = static_cast<int>(i);
    points.push_back(unit * Vec3{xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]});
  }
  return numbers;
}

std::vector<SimplexNodes> read_simplices(int dimension, int entity, const Numbers& numbers) {
  constexpr std::array<int, 4> quadratic_types = {15, 8, 9, 11};
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> tags;
  std::vector<std::vector<std::size_t>> nodes;
  gmsh::model::mesh::getElements(types, tags, nodes, dimension, entity);
  if (types.empty()) {
    throw GmshError("a face or a body was left without elements");
  }
  if (types != std::vector{quadratic_types[dimension]}) {
    throw InputError(
        "geometry.file: a transient study needs triangles or tetrahedra, but this mesh has other "
        "elements; mesh it without recombination");
  }
  const int count = simplex_node_count(dimension);
  std::vector<SimplexNodes> simplices(tags[0].size());
  for (std::size_t e = 0; e < simplices.size(); ++e) {
    for (int i = 0; i < count; ++i) {
      simplices[e][i] = numbers.at(nodes[0][e * count + i]);
    }
    std::swap(simplices[e][8], simplices[e][9]);  // Where Gmsh's order differs from VTK's.
  }
  return simplices;
}

VolumeMesh read_boundary(const SolidModel& model, Numbers& numbers) {
  VolumeMesh mesh{model.dimension};
  numbers = read_points(model.unit, mesh.points);
  for (const SolidModel::Surface& surface : model.surfaces) {
    for (const int face : surface.faces) {
      for (const SimplexNodes& nodes : read_simplices(model.dimension - 1, face, numbers)) {
        mesh.faces.push_back({nodes, static_cast<int>(mesh.surfaces.size())});
      }
    }
    mesh.surfaces.push_back(surface.name);
  }
  return mesh;
}

/// Meshes up to `dimension` with elements of at most `size` in Gmsh's units, times `factor`.
void generate(const GmshSession& session, const SolidModel& model, int dimension, double size,
              double factor) {
  if (!model.meshed) {
    gmsh::option::setNumber("Mesh.MeshSizeMax", size);
    gmsh::option::setNumber("Mesh.MeshSizeMin", size / 5);
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", model.dimension == 3 ? 10 : 24);
    gmsh::option::setNumber("Mesh.MeshSizeFactor", factor);
    session.generate(dimension);
  }
  // Without a geometry to follow, the nodes of a quadratic mesh must stay where they are.
  std::vector<int> types;
  gmsh::model::mesh::getElementTypes(types, model.dimension);
  if (!model.meshed || (types != std::vector{9} && types != std::vector{11})) {
    session.set_order(2);
  }
}

/// The area, or in 2D the perimeter. It comes from a rough mesh, which every kind of file can give.
double measure_boundary(const Geometry& geometry) {
  const GmshSession session;
  const SolidModel model = build_solid_model(session, geometry);
  double boundary = 0;
  session.run([&] {
    Vec3 low;
    Vec3 high;
    gmsh::model::getBoundingBox(-1, -1, low.x, low.y, low.z, high.x, high.y, high.z);
    generate(session, model, model.dimension - 1, distance(low, high) / 20, 1);
    Numbers numbers;
    const VolumeMesh mesh = read_boundary(model, numbers);
    for (const VolumeMesh::Face& face : mesh.faces) {
      boundary +=
          mesh.simplex(face).stretch(simplex_centre(mesh.dimension - 1)) / (mesh.dimension - 1);
    }
  });
  return boundary;
}

VolumeMesh mesh_solid(const Geometry& geometry, const VolumeMeshOptions& options) {
  const double boundary = measure_boundary(geometry);
  const bool solid = geometry.dimension == 3;
  double size = solid ? std::sqrt(boundary / 1000) : boundary / 200;
  size = options.size > 0 ? options.size : size;
  const double across = options.refinement / size;
  const GmshSession session;
  const SolidModel model = build_solid_model(session, geometry, {size, options.refinement});
  if (!model.meshed) {
    // Between a thin shell and a ball, or a strip and a disc.
    const double faces = solid ? 2.3 * boundary * across * across : boundary * across;
    require_room_for_cells(solid ? 2 * faces + 0.02 * std::pow(faces, 1.5) : 0.02 * faces * faces);
  }
  VolumeMesh mesh;
  session.run([&] {
    generate(session, model, model.dimension, size / model.unit, 1 / options.refinement);
    Numbers numbers;
    mesh = read_boundary(model, numbers);
    for (const int body : model.bodies) {
      const std::vector<SimplexNodes> cells = read_simplices(model.dimension, body, numbers);
      mesh.cells.insert(mesh.cells.end(), cells.begin(), cells.end());
    }
  });
  return mesh;
}

}  // namespace

VolumeMesh mesh_with_gmsh(const Geometry& geometry, const VolumeMeshOptions& options) {
  try {
    return mesh_solid(geometry, options);
  } catch (const GmshError& error) {
    throw InputError(fmt::format(
        "{}: Gmsh cannot fill the part with cells ({}); lower mesh.size or mend the geometry",
        geometry.file ? geometry.file->path.string() : "geometry", error.what()));
  }
}

}  // namespace wallflux::mesh
