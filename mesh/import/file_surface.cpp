#include "mesh/import/file_surface.hpp"

#include <fmt/format.h>
#include <gmsh.h>

#include "core/point_text.hpp"
#include "mesh/import/outline.hpp"
#include "mesh/import/pairing.hpp"
#include "mesh/import/part_sizes.hpp"
#include "mesh/import/remesher.hpp"
#include "mesh/import/unfolding.hpp"

namespace wallflux::mesh {
namespace {

constexpr double most_elements = 500'000;
constexpr int attempts = 6;
/// A face is blamed if it calls for this share of the elements, or is among the first of many
/// that together call for half.
constexpr double blamed_share = 0.1;
constexpr std::size_t most_blamed = 5;

using Size = std::function<double(const Vec3&)>;

std::optional<Boundary> triangulate(const GmshSession& session, const FileModel& model,
                                    Boundary& outline, const Size& size) {
  if (model.kind != FileKind::cad) {
    return remesh(outline, size, Edges::curved);
  }
  reset_meshing();
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  const Size in_space = [&](const Vec3& point) {
    return size({point.x, point.y, model.dimension == 3 ? point.z : 0});
  };
  set_sizes(outline.narrow, in_space);
  Boundary boundary = mesh_cad_boundary(session, model, outline.narrow);
  take_faces(outline, boundary);
  return boundary;
}

}  // namespace

std::string costly_faces(const FileModel& model, const Boundary& outline) {
  const std::map<int, double> counts = PartSizes(outline).counts_by_cause(outline.mesh);
  std::multimap<double, int, std::greater<>> faces;
  double total = 0;
  double of_faces = 0;
  for (const auto& [face, count] : counts) {
    total += count;
    if (face >= 0) {
      faces.emplace(count, face);
      of_faces += count;
    }
  }
  const std::vector<Box> boxes = boxes_of_faces(outline.mesh);
  std::vector<std::string> blamed;
  double named = 0;
  for (const auto& [count, face] : faces) {
    if (blamed.size() < most_blamed &&
        (count > blamed_share * total || of_faces - named > total / 2)) {
      blamed.push_back(fmt::format(
          "{} {} near {} ({:.0f}%)", model.face_word(), outline.numbers[face],
          point_text(model.scale * boxes[face].centre(), model.dimension), 100 * count / total));
      named += count;
    }
  }
  return blamed.empty()
             ? ""
             : fmt::format(
                   ", or simplify what is small or thin and calls for these shares of the "
                   "elements: {}",
                   fmt::join(blamed, ", "));
}

Boundary mesh_file_surface(const GmshSession& session, const FileModel& model, Boundary outline,
                           const MeshOptions& options) {
  const PartSizes size(outline);
  const double count =
      size.element_count(outline.mesh) * std::pow(options.refinement, model.dimension - 1);
  if (count > most_elements) {
    model.refuse(
        fmt::format("its boundary would need about {:.0f} elements; lower mesh.refinement{}", count,
                    costly_faces(model, outline)));
  }
  // A curved element can fold where it is large for the bend of its edge; try smaller ones there.
  std::vector<Vec3> folds;
  const Size size_at = [&](const Vec3& point) {
    double here = size(point) / options.refinement;
    for (const Vec3& fold : folds) {
      here *= std::min(1.0, 0.6 + 0.15 * distance(point, fold) / here);
    }
    return here;
  };
  for (int attempt = 0; attempt < attempts; ++attempt) {
    std::optional<Boundary> made = triangulate(session, model, outline, size_at);
    if (!made) {
      return mesh_file_surface(session, model, std::move(outline), options);
    }
    Boundary& boundary = *made;
    close_boundary(model, boundary);
    const std::size_t known = folds.size();
    for (const Element& element : boundary.mesh.elements) {
      if (!is_sound(boundary.mesh, element)) {
        folds.push_back(boundary.mesh.points[edge_point(element, 0)]);
      }
    }
    if (folds.size() == known) {
      orient_boundary(model, boundary);
      if (options.cells == Cells::quadrilaterals && model.dimension == 3) {
        pair_triangles(boundary.mesh);
      }
      take_faces(outline, boundary);
      return std::move(boundary);
    }
  }
  model.refuse(
      folds.back(),
      "curved elements fold over; change mesh.refinement, or remove the sliver from the model");
}

}  // namespace wallflux::mesh
