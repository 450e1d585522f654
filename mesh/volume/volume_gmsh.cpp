#include <fmt/format.h>
#include <gmsh.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <unordered_map>

#include "core/error.hpp"
#include "core/packet.hpp"
#include "mesh/geometry/solid_model.hpp"
#include "mesh/import/confined_gmsh.hpp"
#include "mesh/volume/graded_plate.hpp"
#include "mesh/volume/periodic_faces.hpp"
#include "mesh/volume/volume_meshers.hpp"

namespace wallflux::mesh {
namespace {

/// Copies Gmsh's current mesh. Linear elements get their middle nodes here, because Gmsh cannot
/// always raise the order of a mesh that has no geometry.
class Reader {
 public:
  explicit Reader(const SolidModel& model) : mesh{model.dimension} {
    std::vector<std::size_t> tags;
    std::vector<double> xyz;
    std::vector<double> parameters;
    gmsh::model::mesh::getNodes(tags, xyz, parameters, -1, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      numbers_[tags[i]] = static_cast<int>(i);
      mesh.points.push_back(model.unit * Vec3{xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]});
    }
    for (const SolidModel::Surface& surface : model.surfaces) {
      for (const int face : surface.faces) {
        for (const SimplexNodes& nodes : simplices(model.dimension - 1, face)) {
          mesh.faces.push_back({nodes, static_cast<int>(mesh.surfaces.size())});
        }
      }
      mesh.surfaces.push_back(surface.name);
    }
  }

  void add_body(int body, const std::string& name) {
    const std::vector<SimplexNodes> cells = simplices(mesh.dimension, body);
    mesh.cells.insert(mesh.cells.end(), cells.begin(), cells.end());
    const auto number = std::ranges::find(mesh.bodies, name) - mesh.bodies.begin();
    if (number == std::ssize(mesh.bodies)) {
      mesh.bodies.push_back(name);
    }
    mesh.cell_bodies.resize(mesh.cells.size(), static_cast<int>(number));
  }

  VolumeMesh mesh;

 private:
  int middle(int a, int b) {
    const auto [entry, is_new] = middles_.emplace(std::minmax(a, b), mesh.points.size());
    if (is_new) {
      mesh.points.push_back(0.5 * (mesh.points[a] + mesh.points[b]));
    }
    return entry->second;
  }

  std::vector<SimplexNodes> simplices(int dimension, int entity) {
    constexpr std::array<int, 4> linear_types = {15, 1, 2, 4};
    constexpr std::array<int, 4> quadratic_types = {15, 8, 9, 11};
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> tags;
    std::vector<std::vector<std::size_t>> nodes;
    gmsh::model::mesh::getElements(types, tags, nodes, dimension, entity);
    if (types.empty()) {
      throw GmshError("a face or a body was left without elements");
    }
    const bool linear = types == std::vector{linear_types[dimension]};
    if (!linear && types != std::vector{quadratic_types[dimension]}) {
      throw InputError(
          "geometry.file: finite elements need linear or quadratic triangles or tetrahedra, but "
          "this mesh has other elements; mesh it without recombination");
    }
    const int given = linear ? dimension + 1 : simplex_node_count(dimension);
    std::vector<SimplexNodes> result(tags[0].size());
    auto tag = nodes[0].begin();
    for (SimplexNodes& simplex : result) {
      std::generate_n(simplex.begin(), given, [&] { return numbers_.at(*tag++); });
      std::swap(simplex[8], simplex[9]);  // Where Gmsh's order differs from VTK's.
      for (int i = given; i < simplex_node_count(dimension); ++i) {
        const auto [a, b] = simplex_edges[i - given];
        simplex[i] = middle(simplex[a], simplex[b]);
      }
    }
    return result;
  }

  std::unordered_map<std::size_t, int> numbers_;
  std::map<std::pair<int, int>, int> middles_;
};

/// Meshes up to `dimension` with elements of at most `size` in Gmsh's units, times `factor`.
void generate(const GmshSession& session, const SolidModel& model, int dimension, double size,
              double factor) {
  if (!model.meshed && !(model.mesher && model.mesher(session, dimension, size, 1 / factor))) {
    gmsh::option::setNumber("Mesh.MeshSizeMax", size);
    gmsh::option::setNumber("Mesh.MeshSizeMin", size / 5);
    gmsh::option::setNumber("Mesh.MeshSizeFromCurvature", model.dimension == 3 ? 10 : 24);
    gmsh::option::setNumber("Mesh.MeshSizeFactor", factor);
    session.generate(dimension);
    session.set_order(2);
  }
}

/// The area, or in 2D the perimeter. It comes from a rough mesh, which every kind of file can give.
double measure_boundary(const GmshSession& session, const Geometry& geometry) {
  const SolidModel model = build_solid_model(session, geometry);
  double boundary = 0;
  session.run([&] {
    Vec3 low;
    Vec3 high;
    gmsh::model::getBoundingBox(-1, -1, low.x, low.y, low.z, high.x, high.y, high.z);
    generate(session, model, model.dimension - 1, distance(low, high) / 20, 1);
    const VolumeMesh mesh = Reader(model).mesh;
    for (const VolumeMesh::Face& face : mesh.faces) {
      boundary +=
          mesh.simplex(face).stretch(simplex_centre(mesh.dimension - 1)) / (mesh.dimension - 1);
    }
  });
  return boundary;
}

VolumeMesh fill(const GmshSession& session, const Geometry& geometry,
                const VolumeMeshOptions& options, double boundary) {
  const bool solid = geometry.dimension == 3;
  double size = solid ? std::sqrt(boundary / 1000) : boundary / (options.graded ? 500 : 200);
  size = options.size > 0 ? options.size : size;
  const double across = options.refinement / size;
  const SolidModel model = build_solid_model(session, geometry, {size, options.refinement});
  if (!model.meshed && !is_graded_plate(geometry, options)) {
    // Between a thin shell and a ball, or a strip and a disc.
    const double faces = solid ? 2.3 * boundary * across * across : boundary * across;
    require_room_for_cells(solid ? 2 * faces + 0.02 * std::pow(faces, 1.5) : 0.02 * faces * faces);
  }
  VolumeMesh mesh;
  session.run([&] {
    for (const PeriodicPair& pair :
         model.meshed ? std::vector<PeriodicPair>() : geometry.periodic) {
      copy_periodic_mesh(model, pair);
    }
    if (is_graded_plate(geometry, options)) {
      mesh_graded_plate(session, geometry, options, model.unit);
    } else {
      generate(session, model, model.dimension, size / model.unit, 1 / options.refinement);
    }
    Reader reader(model);
    for (std::size_t i = 0; i < model.bodies.size(); ++i) {
      reader.add_body(model.bodies[i], model.body_names[i]);
    }
    mesh = std::move(reader.mesh);
  });
  return mesh;
}

/// Every member, so that a new one cannot be left behind in the child process.
auto members_of(VolumeMesh& mesh) {
  auto& [dimension, radial_axis, points, cells, faces, surfaces, flattened_cells, bodies,
         cell_bodies, interfaces] = mesh;
  return std::tie(dimension, radial_axis, points, cells, faces, surfaces, flattened_cells, bodies,
                  cell_bodies, interfaces);
}

VolumeMesh mesh_solid(const Geometry& geometry, const VolumeMeshOptions& options) {
  if (!geometry.file) {
    const double boundary =
        is_graded_plate(geometry, options) ? 0 : measure_boundary(GmshSession(), geometry);
    return fill(GmshSession(), geometry, options, boundary);
  }
  std::string answer = with_confined_gmsh(*geometry.file, [&](const GmshSession& session) {
    return pack(measure_boundary(session, geometry));
  });
  std::string_view bytes = answer;
  double boundary = 0;
  unpack(bytes, boundary);
  answer = with_confined_gmsh(*geometry.file, [&](const GmshSession& session) {
    VolumeMesh made = fill(session, geometry, options, boundary);
    return std::apply([](const auto&... members) { return pack(members...); }, members_of(made));
  });
  bytes = answer;
  VolumeMesh mesh;
  std::apply([&](auto&... members) { unpack(bytes, members...); }, members_of(mesh));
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
