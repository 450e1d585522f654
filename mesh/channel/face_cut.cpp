#include "mesh/channel/face_cut.hpp"

#include <algorithm>
#include <map>

#include "mesh/channel/surroundings.hpp"
#include "mesh/surface/flat_face.hpp"
#include "mesh/surface/open_edges.hpp"

namespace wallflux::mesh {
namespace {

/// Elements that have turned from the tangent plane by more than 50 degrees are left as they are.
constexpr double projectable_cosine = 0.64;

using Loop = std::vector<Vec3>;

/// The connected elements of one surface that a tangent plane shows without overlap.
class FacePart {
 public:
  FacePart(const SurfaceMesh& mesh, const Vec3& centre) : mesh_(mesh), patches_(patches_of(mesh)) {
    const Location nearest = SurfaceLocator(patches_, elements_of(mesh))(centre);
    foot_ = foot_at(patches_, nearest);
    first_ = normalised(
        cross(std::abs(foot_.normal.z) < 0.9 ? Vec3{0, 0, 1} : Vec3{0, 1, 0}, foot_.normal));
    second_ = cross(foot_.normal, first_);
    std::vector<int> facing = elements_of(mesh, mesh.elements[nearest.element].surface);
    std::erase_if(facing, [&](int e) {
      return e != nearest.element && dot(patches_[e].normal(centre_of(patches_[e].shape())),
                                         foot_.normal) < projectable_cosine;
    });
    const std::vector<int> pieces = connected_pieces(mesh, facing);
    const int own = pieces[std::ranges::find(facing, nearest.element) - facing.begin()];
    for (std::size_t k = 0; k < facing.size(); ++k) {
      if (pieces[k] == own) {
        elements_.push_back(facing[k]);
      }
    }
    locator_.emplace(patches_, elements_);
  }

  const std::vector<int>& elements() const { return elements_; }
  Vec3 flat(const Vec3& point) const {
    return {dot(point - foot_.point, first_), dot(point - foot_.point, second_), 0};
  }
  Vec3 lifted(const Vec3& flat) const {
    Vec3 point = foot_.point + flat.x * first_ + flat.y * second_;
    for (int step = 0; step < 8; ++step) {  // Newton's method
      const Foot foot = foot_at(patches_, (*locator_)(point));
      const double rise = dot(foot.point - point, foot.normal) / dot(foot_.normal, foot.normal);
      point += rise * foot_.normal;
      if (std::abs(rise) < 1e-12 * norm(flat)) {
        break;
      }
    }
    return point;
  }

  /// Its edges in the plane, halved where they are too long; the outermost loop first.
  std::vector<Loop> loops(const std::function<double(const Vec3&)>& size) const {
    std::multimap<int, std::pair<int, int>> by_start;
    for (const auto& [e, edge] : open_edges(mesh_, elements_)) {
      by_start.emplace(mesh_.elements[e].points[edge], std::pair(e, edge));
    }
    std::vector<Loop> all;
    while (!by_start.empty()) {
      Loop& loop = all.emplace_back();
      for (auto next = by_start.begin(); next != by_start.end();) {
        const auto [e, edge] = next->second;
        by_start.erase(next);
        const Element& element = mesh_.elements[e];
        const int corners = corner_count(element.shape);
        const std::vector<Local>& places = geometry_basis(element.shape).nodes();
        add_edge(loop, patches_[e], places[edge], places[(edge + 1) % corners], size);
        next = by_start.find(element.points[(edge + 1) % corners]);
      }
    }
    std::ranges::sort(all, std::greater(), area_within);
    return all;
  }

 private:
  void add_edge(Loop& loop, const Patch& patch, Local from, Local to,
                const std::function<double(const Vec3&)>& size) const {
    const Local middle{(from.u + to.u) / 2, (from.v + to.v) / 2};
    if (norm(patch.chord(from, to)) > 1.6 * size(patch.point(middle))) {
      add_edge(loop, patch, from, middle, size);
      add_edge(loop, patch, middle, to, size);
    } else {
      loop.insert(loop.end(), {flat(patch.point(from)), flat(patch.point(middle))});
    }
  }

  const SurfaceMesh& mesh_;
  std::vector<Patch> patches_;
  Foot foot_;
  Vec3 first_;
  Vec3 second_;
  std::vector<int> elements_;
  std::optional<SurfaceLocator> locator_;
};

/// Whether a point lies within an odd number of the loops.
bool is_enclosed(const Vec3& point, const std::vector<Loop>& loops) {
  bool inside = false;
  for (const Loop& loop : loops) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const Vec3& a = loop[i];
      const Vec3& b = loop[(i + 1) % loop.size()];
      inside ^= (a.y > point.y) != (b.y > point.y) &&
                point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x);
    }
  }
  return inside;
}

/// Replaces the face's elements. New points that fall on its old ones take their numbers, so that
/// neighbours on a surface still share them; points that are no longer used are dropped.
SurfaceMesh with_face(const SurfaceMesh& mesh, const FacePart& face, const SurfaceMesh& flat) {
  SurfaceMesh result{.surfaces = mesh.surfaces};
  std::map<int, int> numbers;
  const auto number_of = [&](int key, const Vec3& point) {
    const auto [entry, is_new] = numbers.try_emplace(key, result.points.size());
    if (is_new) {
      result.points.push_back(point);
    }
    return entry->second;
  };
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    if (!std::ranges::binary_search(face.elements(), e)) {
      Element& element = result.elements.emplace_back(mesh.elements[e]);
      for (int i = 0; i < point_count(element.shape); ++i) {
        element.points[i] = number_of(element.points[i], mesh.points[element.points[i]]);
      }
    }
  }
  std::vector<int> shared;
  for (const auto& [e, edge] : open_edges(mesh, face.elements())) {
    const Element& element = mesh.elements[e];
    shared.insert(shared.end(),
                  {element.points[edge], element.points[corner_count(element.shape) + edge]});
  }
  const double tolerance = 1e-9 * extent_of(mesh);
  for (Element element : flat.elements) {
    element.body = mesh.elements[face.elements().front()].body;
    for (int i = 0; i < point_count(element.shape); ++i) {
      const Vec3& point = flat.points[element.points[i]];
      const auto old = std::ranges::find_if(
          shared, [&](int p) { return distance(face.flat(mesh.points[p]), point) < tolerance; });
      element.points[i] = old != shared.end()
                              ? number_of(*old, mesh.points[*old])
                              : number_of(-1 - element.points[i], face.lifted(point));
    }
    result.elements.push_back(element);
  }
  std::ranges::stable_sort(result.elements, {}, &Element::surface);
  return result;
}

}  // namespace

bool cut_opening(SurfaceMesh& mesh, const Opening& opening, Cells cells) {
  const FacePart face(mesh, opening.centre);
  std::vector<Loop> loops = face.loops(opening.size);
  Loop rim;
  for (const Vec3& point : opening.rim) {
    rim.push_back(face.flat(point));
  }
  if (!std::ranges::all_of(rim, [&](const Vec3& point) { return is_enclosed(point, loops); })) {
    return false;
  }
  loops.push_back(rim);
  std::vector<FlatFace> faces{
      {{},
       std::move(loops),
       true,
       mesh.elements[face.elements().front()].surface,
       [&](const Vec3& point) { return opening.size(face.lifted(point)); }}};
  if (opening.cap >= 0) {
    faces.push_back({{}, {rim}, true, opening.cap, [&](const Vec3&) { return opening.cap_size; }});
  }
  SurfaceMesh flat;
  if (add_flat_faces(flat, faces, cells) != nullptr) {
    return false;
  }
  mesh = with_face(mesh, face, flat);
  return true;
}

}  // namespace wallflux::mesh
