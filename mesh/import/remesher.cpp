#include "mesh/import/remesher.hpp"

#include <queue>
#include <utility>

#include "mesh/import/band_rows.hpp"
#include "mesh/import/unfolding.hpp"

namespace wallflux::mesh {
namespace {

using Edge = EditableMesh::Edge;
using Ends = DrapedMesh::Ends;

constexpr int rounds = 10;
constexpr double too_long = 4.0 / 3;  // In element sizes.
constexpr double too_short = 0.8;
constexpr double same_way = 0.7;  // The least cosine between a triangle's old and new normal.

/// A band gets two rows where a rung rises by more than this: for curved edges a share of its
/// length, which is 106 degrees of turn, and for straight ones a share of the part's size.
constexpr double curved_rise = 0.25;
constexpr double straight_rise = 1e-4;
/// How far a band's rows may miss it: in area, and in distance as shares of its width and of the
/// element size.
constexpr double band_area_error = 0.04;
constexpr double miss_of_width = 0.2;
constexpr double miss_of_size = 0.06;

class Remesher {
 public:
  Remesher(const SurfaceMesh& surface, int first_band,
           const std::function<double(const Vec3&)>& size)
      : size_(size), mesh_(surface, first_band), rows_(mesh_, size) {
    for (int point = 0; point < std::ssize(mesh_.points); ++point) {
      sizes_.push_back(mesh_.fans[point].empty() ? 0 : size_(mesh_.points[point]));
    }
  }

  SurfaceMesh run(Edges edges) {
    for (int round = 0; round < rounds; ++round) {
      split_long_edges();
      while (collapse_short_edges()) {
      }
      flip_edges();
      smooth();
      flip_edges();
    }
    if (edges == Edges::curved) {
      split_ears();
      rows_.double_rows(curved_rise, 0);
    } else {
      rows_.double_rows(curved_rise / 4, straight_rise * box_around(mesh_.points).diagonal());
    }
    return quadratic(edges);
  }

  const DrapedMesh& mesh() const { return mesh_; }

 private:
  double stretch(int a, int b) const { return 2 * mesh_.length(a, b) / (sizes_[a] + sizes_[b]); }

  /// Whether the triangles round a point, bar those at `other`, face the same way once it moves.
  /// Those of a band are too thin to be judged by their corners.
  bool can_move(int point, const Vec3& to, int other = -1) {
    return std::ranges::all_of(mesh_.fans[point], [&](int triangle) {
      const auto& corners = mesh_.triangles[triangle].corners;
      const Vec3 before = mesh_.area(corners);
      const Vec3 from = std::exchange(mesh_.points[point], to);
      const Vec3 after = mesh_.area(corners);
      mesh_.points[point] = from;
      return std::ranges::count(corners, other) > 0 || mesh_.in_band(triangle) ||
             dot(before, after) >
                 same_way * norm(before) * std::max(norm(after), 1e-3 * norm(before));
    });
  }

  /// The longest first, which makes no triangle thinner than those it came from.
  void split_long_edges() {
    std::priority_queue<std::pair<double, Ends>> queue;
    const auto consider = [&](int a, int b) {
      if (stretch(a, b) > too_long && !mesh_.touches_band(mesh_.edge(a, b))) {
        queue.push({mesh_.length(a, b), {a, b}});
      }
    };
    for (const auto& [a, b] : mesh_.edges()) {
      consider(a, b);
    }
    while (!queue.empty()) {
      const Edge edge = mesh_.edge(queue.top().second.first, queue.top().second.second);
      queue.pop();
      const Vec3 on_surface = mesh_.middle_of(edge);
      const int middle = mesh_.divide(edge, mesh_.chord_middle(edge.a, edge.b));
      if (can_move(middle, on_surface)) {
        mesh_.points[middle] = on_surface;
      }
      sizes_.push_back(size_(mesh_.points[middle]));
      for (const int other : {edge.a, edge.b, edge.c, edge.d}) {
        consider(other, middle);
      }
    }
  }

  bool try_collapse(const Edge& edge) {
    const std::vector<int> ends = mesh_.along_creases(edge.a);
    const int line = mesh_.line_of(edge.a, edge.b);
    if (!edge.exists() || mesh_.fixed[edge.a] || (!ends.empty() && line < 0) ||
        !mesh_.can_collapse(edge)) {
      return false;
    }
    const int beyond = line < 0 ? -1 : ends[0] + ends[1] - edge.b;
    const auto too_far = [&](int other) {
      return other != edge.c && other != edge.d && stretch(other, edge.b) > too_long;
    };
    if (beyond == edge.c || beyond == edge.d ||
        (!mesh_.touches_band(edge.a) && std::ranges::any_of(mesh_.neighbours(edge.a), too_far)) ||
        !can_move(edge.a, mesh_.points[edge.b], edge.b)) {
      return false;
    }
    mesh_.merge(edge);
    return true;
  }

  bool collapse_short_edges() {
    std::vector<std::pair<double, Ends>> candidates;
    for (const auto& [a, b] : mesh_.edges()) {
      if (stretch(a, b) < too_short ||
          (!(mesh_.fixed[a] && mesh_.fixed[b]) && mesh_.touches_band(mesh_.edge(a, b)))) {
        candidates.push_back({stretch(a, b), {a, b}});
      }
    }
    std::ranges::sort(candidates);
    bool any = false;
    for (const auto& candidate : candidates) {
      const auto [a, b] = candidate.second;
      any = try_collapse(mesh_.edge(a, b)) || try_collapse(mesh_.edge(b, a)) || any;
    }
    return any;
  }

  /// The end of a fillet is tangent to the next crease. A triangle between the two would fold.
  bool is_ear(int tip, int a, int b) const {
    return mesh_.line_of(tip, a) >= 0 && mesh_.line_of(tip, b) >= 0 && mesh_.touches_band(tip) &&
           angle_between(mesh_.points[a] - mesh_.points[tip], mesh_.points[b] - mesh_.points[tip]) >
               2 * pi / 3;
  }

  void split_ears() {
    const std::size_t before = mesh_.points.size();
    for (const auto& [a, b] : mesh_.edges()) {
      const Edge edge = mesh_.edge(a, b);
      if (!mesh_.touches_band(edge) && (is_ear(edge.c, a, b) || is_ear(edge.d, a, b))) {
        sizes_.push_back(size_(mesh_.points[mesh_.divide(edge, mesh_.middle_of(edge))]));
      }
    }
    if (mesh_.points.size() > before) {
      smooth();
    }
  }

  /// Delaunay's rule: the two angles opposite an edge add up to no more than half a turn.
  /// In a band, the shorter diagonal is taken.
  bool should_flip(const Edge& edge) const {
    if (!edge.exists() || mesh_.line_of(edge.a, edge.b) >= 0 ||
        mesh_.edge(edge.c, edge.d).exists()) {
      return false;
    }
    if (mesh_.in_band(edge.left)) {
      return mesh_.length(edge.c, edge.d) < (1 - 1e-9) * mesh_.length(edge.a, edge.b);
    }
    const auto angle_at = [&](int point) {
      return angle_between(mesh_.points[edge.a] - mesh_.points[point],
                           mesh_.points[edge.b] - mesh_.points[point]);
    };
    if (angle_at(edge.c) + angle_at(edge.d) < pi + 1e-3) {
      return false;
    }
    const Vec3 normal =
        normalised(mesh_.area({edge.a, edge.b, edge.c}) + mesh_.area({edge.b, edge.a, edge.d}));
    return dot(normalised(mesh_.area({edge.a, edge.d, edge.c})), normal) > same_way &&
           dot(normalised(mesh_.area({edge.b, edge.c, edge.d})), normal) > same_way;
  }

  void flip_edges() {
    for (const auto& [a, b] : mesh_.edges()) {
      if (const Edge edge = mesh_.edge(a, b); should_flip(edge)) {
        mesh_.flip(edge);
      }
    }
  }

  /// The mean of a point's neighbours, drawn towards those where elements are small.
  Vec3 balanced_place(int point) const {
    const std::vector<int> ends = mesh_.along_creases(point);
    Vec3 sum;
    double weight = 0;
    for (const int other : ends.empty() ? mesh_.neighbours(point) : ends) {
      sum += mesh_.points[other] / (sizes_[point] + sizes_[other]);
      weight += 1 / (sizes_[point] + sizes_[other]);
    }
    if (!ends.empty()) {
      return mesh_.onto_line((mesh_.points[point] + sum / weight) / 2,
                             mesh_.line_of(point, ends[0]));
    }
    Vec3 normal;
    for (const int triangle : mesh_.fans[point]) {
      normal += mesh_.area(mesh_.triangles[triangle].corners);
    }
    const Vec3 mean = sum / weight;
    return mesh_.onto_face(
        mean - dot(mean - mesh_.points[point], normal) / dot(normal, normal) * normal,
        mesh_.fans[point][0]);
  }

  void smooth() {
    for (int point = 0; point < std::ssize(mesh_.points); ++point) {
      if (!mesh_.fans[point].empty() && !mesh_.fixed[point] && !mesh_.touches_band(point)) {
        if (const Vec3 place = balanced_place(point); can_move(point, place)) {
          mesh_.points[point] = place;
          sizes_[point] = size_(place);
        }
      }
    }
  }

  SurfaceMesh quadratic(Edges edges) const {
    SurfaceMesh result{.points = mesh_.points};
    std::map<Ends, int> middles;
    for (const auto& [a, b] : mesh_.edges()) {
      const Edge edge = mesh_.edge(a, b);
      const bool in_band = mesh_.in_band(edge.left) && mesh_.line_of(a, b) < 0;
      middles[{a, b}] = static_cast<int>(result.points.size());
      result.points.push_back(edges == Edges::straight ? mesh_.chord_middle(a, b)
                              : in_band                ? rows_.middle_of(edge)
                                                       : mesh_.middle_of(edge));
    }
    for (const auto& [at, face] : mesh_.triangles) {
      if (face >= 0) {
        const auto middle = [&](int a, int b) { return middles.at(std::minmax(a, b)); };
        result.elements.push_back({Shape::triangle,
                                   {at[0], at[1], at[2], middle(at[0], at[1]), middle(at[1], at[2]),
                                    middle(at[2], at[0])},
                                   face});
      }
    }
    return result;
  }

  const std::function<double(const Vec3&)>& size_;
  DrapedMesh mesh_;
  BandRows rows_;
  std::vector<double> sizes_;
};

/// Whether the elements of `face` are sound, face the right way, and cover the band.
bool covers_band(const SurfaceMesh& rows, const std::vector<Patch>& patches, int face,
                 const Boundary& outline, const NarrowBand& band, const Remesher& remesher,
                 const std::function<double(const Vec3&)>& size) {
  const std::vector<int> elements = elements_of(rows, face);
  double area = 0;
  for (const int element : elements) {
    const Patch& patch = patches[element];
    const Local centre = centre_of(Shape::triangle);
    area += patch.area();
    if (!is_sound(rows, rows.elements[element]) ||
        dot(patch.normal(centre), remesher.mesh().normal_near(patch.point(centre), face)) < 0) {
      return false;
    }
  }
  const SurfaceLocator locator(patches, elements);
  return std::abs(area - band.area) < band_area_error * band.area &&
         std::ranges::all_of(band.elements, [&](int facet) {
           const Vec3& corner = outline.mesh.points[outline.mesh.elements[facet].points[0]];
           const double miss = locator(corner).distance - miss_of_width * band.width;
           return miss < 0 || miss < miss_of_size * size(corner);
         });
}

}  // namespace

std::optional<Boundary> remesh(Boundary& outline, const std::function<double(const Vec3&)>& size,
                               Edges edges) {
  const auto is_wide = [&](const NarrowBand& band) {
    const auto fine = std::ranges::count_if(band.elements, [&](int facet) {
      return size(outline.mesh.points[outline.mesh.elements[facet].points[0]]) < band.width;
    });
    return 2 * fine > std::ssize(band.elements);
  };
  if (std::erase_if(outline.bands, is_wide) > 0) {
    return std::nullopt;
  }
  Boundary even{outline.mesh, outline.numbers};
  const int first_band = static_cast<int>(outline.numbers.size());
  for (const NarrowBand& band : outline.bands) {
    const int face = outline.mesh.elements[band.elements[0]].surface;
    const int own = even.add_face(outline.numbers[face], outline.mesh.surfaces[face]);
    for (const int element : band.elements) {
      even.mesh.elements[element].surface = own;
    }
  }
  Remesher remesher(even.mesh, first_band, size);
  SurfaceMesh made = remesher.run(edges);
  const std::vector<Patch> patches = patches_of(made);
  std::vector<NarrowBand> covered;
  for (int i = 0; i < std::ssize(outline.bands); ++i) {
    if (covers_band(made, patches, first_band + i, outline, outline.bands[i], remesher, size)) {
      covered.push_back(outline.bands[i]);
    }
  }
  if (covered.size() < outline.bands.size()) {
    outline.bands = std::move(covered);
    return std::nullopt;
  }
  even.mesh.points = std::move(made.points);
  even.mesh.elements = std::move(made.elements);
  even.nodes.resize(even.mesh.points.size());
  return even;
}

}  // namespace wallflux::mesh
