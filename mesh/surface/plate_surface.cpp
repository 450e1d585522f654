#include "mesh/surface/plate_surface.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "mesh/channel/openings.hpp"
#include "mesh/geometry/hole_checks.hpp"
#include "mesh/geometry/size_field.hpp"
#include "mesh/surface/duct.hpp"
#include "mesh/surface/flat_face.hpp"

namespace wallflux::mesh {
namespace {

SizeField sizes_round(const Plate& plate, const std::vector<Duct>& ducts, double refinement) {
  const auto [shorter, longer] =
      std::minmax({plate.max.x - plate.min.x, plate.max.y - plate.min.y});
  SizeField sizes(std::clamp(shorter / 2, longer / 24, longer / 4) / refinement, refinement);
  for (const Duct& duct : ducts) {
    for (const double end : {0.0, 1.0}) {
      const std::vector<Vec3> rim = duct.rim(end);
      for (std::size_t i = 0; i < rim.size(); i += 2) {
        sizes.limit(rim[i + 1], distance(rim[i], rim[(i + 2) % rim.size()]));
      }
    }
    // A shallow hole runs close under the faces.
    for (std::size_t i = 2; i + 1 < duct.fractions.size(); i += 2) {
      sizes.limit(duct.point(duct.fractions[i], 0, 0), 0.6 * duct.diameter / refinement);
    }
  }
  return sizes;
}

/// A rectangle cut at `cuts` (fractions of `first`) and into `count` strips along `second`.
void add_rectangle(SurfaceMesh& mesh, const Vec3& origin, const Vec3& first, const Vec3& second,
                   const std::vector<double>& cuts, int count, int surface) {
  std::vector<std::vector<Vec3>> lattice(2 * cuts.size() - 1);
  for (std::size_t i = 0; i < lattice.size(); ++i) {
    const double along = (cuts[i / 2] + cuts[(i + 1) / 2]) / 2;
    for (int j = 0; j <= 2 * count; ++j) {
      lattice[i].push_back(origin + along * first + (0.5 * j / count) * second);
    }
  }
  add_lattice(mesh, lattice, false, surface, 0);
}

void add_sides(SurfaceMesh& mesh, const Plate& plate, const SizeField& sizes) {
  const std::vector<Vec3> corners = corners_at(plate, plate.min.z);
  const Vec3 up{0, 0, plate.max.z - plate.min.z};
  for (int side = 0; side < 4; ++side) {
    const Vec3 edge = corners[(side + 1) % 4] - corners[side];
    double smallest = norm(edge);
    const auto size = [&](double fraction) {
      const Vec3 foot = corners[side] + fraction * edge;
      const double here = std::min({sizes(foot), sizes(foot + up / 2), sizes(foot + up)});
      smallest = std::min(smallest, here);
      return here;
    };
    const std::vector<double> cuts = divide_line(norm(edge), size);
    const int rows = std::max(1, static_cast<int>(std::ceil(up.z / smallest - 0.2)));
    add_rectangle(mesh, corners[side], edge, up, cuts, rows, side_surface);
  }
}

SurfaceMesh named_mesh(const Geometry& geometry, Holes holes) {
  SurfaceMesh mesh{.surfaces = {"top", "bottom", "sides"}};
  for (const Hole& hole : geometry.holes) {
    for (const std::string& name :
         holes == Holes::open ? std::vector{hole.name} : cap_names(hole)) {
      mesh.surfaces.push_back(name);
    }
  }
  return mesh;
}

std::vector<double> even_cuts(int count) {
  return divide_line(count, [](double) { return 1.0; });
}

/// Gives nothing, and names the face in `folded`, if curving folds an element.
std::optional<SurfaceMesh> try_plate(const Geometry& geometry, const MeshOptions& options,
                                     Holes holes, const std::vector<SizeLimit>& limits,
                                     double finer_rims, std::string& folded) {
  const Plate& plate = *geometry.plate;
  std::vector<Duct> ducts;
  for (const Hole& hole : geometry.holes) {
    ducts.push_back(duct_of(plate, hole, options.refinement));
    ducts.back().angles = duct_of(plate, hole, finer_rims * options.refinement).angles;
  }
  SizeField sizes = sizes_round(plate, ducts, options.refinement);
  limit_near_channels(sizes, geometry, options.refinement);
  std::vector<FlatFace> faces;
  for (const bool top : {true, false}) {
    const double z = top ? plate.max.z : plate.min.z;
    SizeField on_face = sizes;
    for (const SizeLimit& limit : limits) {
      if (std::abs(limit.point.z - z) < 1e-3 * (plate.max.z - plate.min.z)) {
        on_face.limit(limit.point, limit.size, limit.size);
      }
    }
    faces.push_back({corners_at(plate, z), {}, top, top ? top_surface : bottom_surface, on_face});
    for (const Duct& duct : ducts) {
      faces.back().rims.push_back(duct.rim(top ? 1 : 0));
    }
  }
  SurfaceMesh mesh = named_mesh(geometry, holes);
  int surface = side_surface;
  for (std::size_t d = 0; holes == Holes::filled && d < ducts.size(); ++d) {
    const auto size = [&, d](const Vec3&) { return 0.4 * ducts[d].diameter / options.refinement; };
    faces.push_back({{}, {ducts[d].rim(0)}, false, ++surface, size});
    faces.push_back({{}, {ducts[d].rim(1)}, true, ++surface, size});
  }
  if (const FlatFace* face = add_flat_faces(mesh, faces, options.cells)) {
    folded = mesh.surfaces[face->surface];
    return std::nullopt;
  }
  add_sides(mesh, plate, sizes);
  for (std::size_t d = 0; holes == Holes::open && d < ducts.size(); ++d) {
    add_duct_wall(mesh, ducts[d], ++surface, 0);
  }
  mesh = with_channels(std::move(mesh), geometry, options, holes, [&](const Vec3& point) {
    const double height = (point.z - plate.min.z) / (plate.max.z - plate.min.z);
    return height > 0.999 ? faces[0].size(point)
                          : (height < 0.001 ? faces[1].size(point) : sizes(point));
  });
  if (options.cells == Cells::triangles) {
    split_quadrilaterals(mesh);
  }
  return mesh;
}

}  // namespace

std::vector<Vec3> corners_at(const Plate& plate, double z) {
  return {{plate.min.x, plate.min.y, z},
          {plate.max.x, plate.min.y, z},
          {plate.max.x, plate.max.y, z},
          {plate.min.x, plate.max.y, z}};
}

std::vector<std::string> cap_names(const Hole& hole) {
  if (hole.shape == HoleShape::slot) {
    return {hole.name + " left inlet", hole.name + " left exit", hole.name + " right inlet",
            hole.name + " right exit"};
  }
  return {hole.name + " inlet", hole.name + " exit"};
}

SurfaceMesh mesh_plate(const Geometry& geometry, const MeshOptions& options, Holes holes,
                       const std::vector<SizeLimit>& limits) {
  // A rim's edges bulge into the elements beside them. Shorter ones bulge less.
  std::string folded;
  for (const double finer_rims : {1.0, 1.2, 1.5, 2.0, 3.0, 5.0, 8.0}) {
    if (auto mesh = try_plate(geometry, options, holes, limits, finer_rims, folded)) {
      return std::move(*mesh);
    }
  }
  throw InputError("the face \"" + folded +
                   "\" cannot be meshed without folded elements, since a hole "
                   "all but touches an edge or another hole; move it, or raise mesh.refinement");
}

SurfaceMesh mesh_plate_grid(const Geometry& geometry, std::array<int, 3> counts) {
  const Plate& plate = *geometry.plate;
  const Vec3 span = plate.max - plate.min;
  const Vec3 x{span.x, 0, 0};
  const Vec3 y{0, span.y, 0};
  const Vec3 z{0, 0, span.z};
  SurfaceMesh mesh = named_mesh(geometry, Holes::filled);
  add_rectangle(mesh, plate.min + z, x, y, even_cuts(counts[0]), counts[1], top_surface);
  add_rectangle(mesh, plate.min, y, x, even_cuts(counts[1]), counts[0], bottom_surface);
  for (Element& cell : mesh.elements) {
    const int end = cell.surface == top_surface ? 1 : 0;
    for (std::size_t h = 0; h < geometry.holes.size(); ++h) {
      if (section_scale(HoleFrame(plate, geometry.holes[h]), mesh.points[cell.points[8]]) < 1) {
        cell.surface = side_surface + 1 + 2 * static_cast<int>(h) + end;
      }
    }
  }
  const std::vector<Vec3> corners = corners_at(plate, plate.min.z);
  for (int side = 0; side < 4; ++side) {
    add_rectangle(mesh, corners[side], corners[(side + 1) % 4] - corners[side], z,
                  even_cuts(counts[side % 2]), counts[2], side_surface);
  }
  return mesh;
}

}  // namespace wallflux::mesh
