#include "mesh/surface/flat_face.hpp"

#include <gmsh.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"
#include "mesh/geometry/gmsh_session.hpp"
#include "mesh/surface/patch.hpp"

namespace wallflux::mesh {
namespace {

namespace geo = gmsh::model::geo;

/// Gmsh works on a face of unit size, whatever the plate's, since its tolerances are absolute.
struct Scale {
  Vec3 origin;
  double length = 0;

  explicit Scale(const FlatFace& face) {
    const std::vector<Vec3>& outline = face.outline();
    origin = outline.front();
    length = distance(origin, outline[outline.size() / 2]);
  }
  Vec3 real(double x, double y) const { return origin + length * Vec3{x, y, 0}; }
};

/// A rim's edge between two of Gmsh's points, and where its middle belongs.
struct RimEdge {
  int from = 0;
  int to = 0;
  Vec3 middle;
};

int add_loop(const std::vector<Vec3>& points, const Scale& scale, std::vector<RimEdge>* rim_edges) {
  const std::size_t step = rim_edges != nullptr ? 2 : 1;
  std::vector<int> tags;
  for (std::size_t i = 0; i < points.size(); i += step) {
    const Vec3 scaled = (points[i] - scale.origin) / scale.length;
    tags.push_back(geo::addPoint(scaled.x, scaled.y, 0));
  }
  std::vector<int> lines;
  for (std::size_t i = 0; i < tags.size(); ++i) {
    const int next = tags[(i + 1) % tags.size()];
    lines.push_back(geo::addLine(tags[i], next));
    if (rim_edges != nullptr) {
      geo::mesh::setTransfiniteCurve(lines.back(), 2);
      rim_edges->push_back({tags[i], next, points[2 * i + 1]});
    }
  }
  return geo::addCurveLoop(lines);
}

/// Turns Gmsh's straight-sided mesh of one face into curved elements.
class Collector {
 public:
  Collector(SurfaceMesh& mesh, const FlatFace& face, const std::vector<RimEdge>& rim_edges)
      : mesh_(mesh), face_(face) {
    const Scale scale(face);
    std::vector<std::size_t> tags;
    std::vector<double> coordinates;
    std::vector<double> unused;
    gmsh::model::mesh::getNodes(tags, coordinates, unused, -1, -1, false, false);
    for (std::size_t i = 0; i < tags.size(); ++i) {
      points_[tags[i]] = add_point(scale.real(coordinates[3 * i], coordinates[3 * i + 1]));
    }
    const auto point_at = [&](int vertex) {
      gmsh::model::mesh::getNodes(tags, coordinates, unused, 0, vertex, false, false);
      return points_.at(tags.front());
    };
    for (const RimEdge& edge : rim_edges) {
      const int from = point_at(edge.from);
      const int to = point_at(edge.to);
      middles_[std::minmax(from, to)] = add_point(edge.middle);
    }
  }

  void collect(Shape shape) {
    std::vector<std::size_t> elements;
    std::vector<std::size_t> nodes;
    gmsh::model::mesh::getElementsByType(shape == Shape::triangle ? 2 : 3, elements, nodes);
    const int count = corner_count(shape);
    for (std::size_t first = 0; first < nodes.size(); first += count) {
      std::vector<int> corners(count);
      std::transform(&nodes[first], &nodes[first] + count, corners.begin(),
                     [&](std::size_t tag) { return points_.at(tag); });
      if ((area_within(face_.outline()) > 0) != face_.faces_up) {  // Gmsh follows the outline.
        std::reverse(corners.begin(), corners.end());
      }
      add_element(corners);
    }
  }

 private:
  int add_point(const Vec3& point) {
    mesh_.points.push_back(point);
    return static_cast<int>(mesh_.points.size()) - 1;
  }

  int middle_of(int from, int to) {
    const auto [entry, is_new] = middles_.try_emplace(std::minmax(from, to), 0);
    if (is_new) {
      entry->second = add_point((mesh_.points[from] + mesh_.points[to]) / 2);
    }
    return entry->second;
  }

  /// The corner at which curving has left a quadrilateral nearly flat or folded, or -1.
  int flat_corner(const Element& element) const {
    const Patch patch(mesh_, element);
    int flattest = -1;
    double least = 0.25;  // The sine of the corner's angle.
    for (int corner = 0; corner < 4; ++corner) {
      const Tangents here = patch.tangents(geometry_basis(element.shape).nodes()[corner]);
      const double sine =
          (face_.faces_up ? 1 : -1) * here.area().z / norm(here.by_u) / norm(here.by_v);
      const bool obtuse = (corner % 2 == 0 ? 1 : -1) * dot(here.by_u, here.by_v) < 0;
      if (obtuse && sine < least) {
        least = sine;
        flattest = corner;
      }
    }
    return flattest;
  }

  void add_element(const std::vector<int>& corners) {
    const int count = static_cast<int>(corners.size());
    Element element{count == 3 ? Shape::triangle : Shape::quadrilateral, {}, face_.surface};
    Vec3 centre;
    for (int i = 0; i < count; ++i) {
      element.points[i] = corners[i];
      element.points[count + i] = middle_of(corners[i], corners[(i + 1) % count]);
      centre += mesh_.points[element.points[count + i]] / 2 - mesh_.points[corners[i]] / 4;
    }
    if (count == 4) {
      element.points[8] = add_point(centre);
      if (const int c = flat_corner(element); c >= 0) {
        add_element({corners[c], corners[(c + 1) % 4], corners[(c + 2) % 4]});
        add_element({corners[c], corners[(c + 2) % 4], corners[(c + 3) % 4]});
        return;
      }
    }
    mesh_.elements.push_back(element);
  }

  SurfaceMesh& mesh_;
  const FlatFace& face_;
  std::map<std::size_t, int> points_;
  std::map<std::pair<int, int>, int> middles_;
};

/// Whether curving has folded, or all but folded, an element from `first` on.
bool has_fold(const SurfaceMesh& mesh, std::size_t first, bool faces_up) {
  return std::any_of(mesh.elements.begin() + static_cast<long>(first), mesh.elements.end(),
                     [&](const Element& element) {
                       const Patch patch(mesh, element);
                       const auto jacobian = [&](Local at) {
                         return (faces_up ? 1 : -1) * patch.tangents(at).area().z;
                       };
                       const double least = 0.03 * std::abs(jacobian(centre_of(element.shape)));
                       return std::ranges::any_of(geometry_basis(element.shape).nodes(),
                                                  [&](Local at) { return jacobian(at) <= least; });
                     });
}

void add_face(const GmshSession& session, SurfaceMesh& mesh, const FlatFace& face, Cells cells,
              double stretch) {
  gmsh::clear();
  const Scale scale(face);
  std::vector<RimEdge> rim_edges;
  std::vector<int> loops;
  if (!face.corners.empty()) {
    loops.push_back(add_loop(face.corners, scale, nullptr));
  }
  for (const std::vector<Vec3>& rim : face.rims) {
    loops.push_back(add_loop(rim, scale, &rim_edges));
  }
  geo::addPlaneSurface(loops);
  geo::synchronize();
  gmsh::option::setNumber("Mesh.MeshSizeExtendFromBoundary", 0);
  gmsh::option::setNumber("Mesh.MeshSizeFromPoints", 0);
  gmsh::option::setNumber("Mesh.LcIntegrationPrecision", 1e-4);
  gmsh::option::setNumber("Mesh.Algorithm", 6);
  gmsh::option::setNumber("Mesh.RecombineAll", cells == Cells::quadrilaterals ? 1 : 0);
  gmsh::option::setNumber("Mesh.RecombinationAlgorithm", 1);
  set_size_callback([&](int, int, const Vec3& at) {
    return stretch * face.size(scale.real(at.x, at.y)) / scale.length;
  });
  session.generate(2);
  gmsh::model::mesh::removeSizeCallback();
  Collector collector(mesh, face, rim_edges);
  collector.collect(Shape::quadrilateral);
  collector.collect(Shape::triangle);
}

}  // namespace

double area_within(const std::vector<Vec3>& loop) {
  double area = 0;
  for (std::size_t i = 2; i < loop.size(); ++i) {
    area += cross(loop[i - 1] - loop[0], loop[i] - loop[0]).z / 2;
  }
  return area;
}

const FlatFace* add_flat_faces(SurfaceMesh& mesh, const std::vector<FlatFace>& faces, Cells cells) {
  const FlatFace* folded = nullptr;
  const GmshSession session;
  session.run([&] {
    for (const FlatFace& face : faces) {
      // Gmsh sees the rims as polygons, so a thin element may fold when it is curved.
      const std::size_t points = mesh.points.size();
      const std::size_t elements = mesh.elements.size();
      const auto succeeds = [&](double stretch) {
        mesh.points.resize(points);
        mesh.elements.resize(elements);
        add_face(session, mesh, face, cells, stretch);
        return !has_fold(mesh, elements, face.faces_up);
      };
      if (std::ranges::none_of(std::array{1.0, 1.1, 0.9, 1.25, 1.5, 0.8, 2.0, 3.0}, succeeds)) {
        folded = &face;
        return;
      }
    }
  });
  return folded;
}

}  // namespace wallflux::mesh
