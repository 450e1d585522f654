#include "mesh/import/pairing.hpp"

#include <algorithm>
#include <set>

#include "mesh/import/boundary.hpp"
#include "mesh/surface/patch.hpp"

namespace wallflux::mesh {
namespace {

constexpr double fair = 0.3;  // The least evenness of a quadrilateral.

struct Pair {
  std::array<int, 2> triangles;
  Element quadrilateral;
  Vec3 centre;
  double skew = 0;  ///< The largest cosine of a corner's angle, in magnitude.
};

/// The middle of the common edge gives way to a centre that keeps the quadrilateral's map smooth.
Pair join(const SurfaceMesh& mesh, const EdgeUse& first, const EdgeUse& second) {
  Pair pair{{first.element, second.element}, mesh.elements[first.element]};
  pair.quadrilateral.shape = Shape::quadrilateral;
  auto& at = pair.quadrilateral.points;
  for (int i = 0; i < 4; ++i) {
    const EdgeUse& use = i < 2 ? first : second;
    const int edge = (use.edge + 1 + i % 2) % 3;
    at[i] = mesh.elements[use.element].points[edge];
    at[4 + i] = mesh.elements[use.element].points[3 + edge];
  }
  at[8] = edge_point(mesh.elements[first.element], first.edge);
  Vec3 blend;
  for (int i = 0; i < 4; ++i) {
    const Vec3& corner = mesh.points[at[i]];
    blend += mesh.points[at[4 + i]] / 2 - corner / 4;
    pair.skew =
        std::max(pair.skew, std::abs(dot(normalised(mesh.points[at[(i + 1) % 4]] - corner),
                                         normalised(mesh.points[at[(i + 3) % 4]] - corner))));
  }
  const auto closest = [&](int triangle) {
    const Patch patch(mesh, mesh.elements[triangle]);
    return patch.point(patch.closest(blend));
  };
  pair.centre = std::ranges::min(closest(first.element), closest(second.element), {},
                                 [&](const Vec3& point) { return distance(point, blend); });
  return pair;
}

std::vector<Pair> fair_pairs(SurfaceMesh& mesh) {
  std::vector<Pair> pairs;
  for (const auto& uses : edge_uses(mesh)) {
    // A face of facets may have sharp edges inside it, if it also goes round them smoothly.
    if (uses.empty() || bend_between(mesh, uses[0], uses[1]) > sharp_bend ||
        mesh.elements[uses[0].element].surface != mesh.elements[uses[1].element].surface) {
      continue;
    }
    Pair pair = join(mesh, uses[0], uses[1]);
    std::swap(mesh.points[pair.quadrilateral.points[8]], pair.centre);
    const bool good = evenness(mesh, pair.quadrilateral) >= fair;
    std::swap(mesh.points[pair.quadrilateral.points[8]], pair.centre);
    if (good) {
      pairs.push_back(pair);
    }
  }
  return pairs;
}

}  // namespace

void pair_triangles(SurfaceMesh& mesh) {
  const std::vector<Pair> pairs = fair_pairs(mesh);
  std::vector<std::vector<int>> options(mesh.elements.size());
  for (int i = 0; i < std::ssize(pairs); ++i) {
    options[pairs[i].triangles[0]].push_back(i);
    options[pairs[i].triangles[1]].push_back(i);
  }
  // The triangle with the fewest partners left chooses first, which strands few.
  std::set<std::pair<std::size_t, int>> waiting;
  for (int triangle = 0; triangle < std::ssize(options); ++triangle) {
    waiting.emplace(options[triangle].size(), triangle);
  }
  const auto withdraw = [&](int triangle) {
    waiting.erase({options[triangle].size(), triangle});
    for (const int option : options[triangle]) {
      const int other = pairs[option].triangles[0] + pairs[option].triangles[1] - triangle;
      waiting.erase({options[other].size(), other});
      std::erase(options[other], option);
      waiting.emplace(options[other].size(), other);
    }
  };
  std::vector<Element> elements;
  while (!waiting.empty()) {
    const int triangle = waiting.begin()->second;
    if (options[triangle].empty()) {
      elements.push_back(mesh.elements[triangle]);
      withdraw(triangle);
      continue;
    }
    const Pair& pair =
        pairs[std::ranges::min(options[triangle], {}, [&](int i) { return pairs[i].skew; })];
    withdraw(pair.triangles[0]);
    withdraw(pair.triangles[1]);
    mesh.points[pair.quadrilateral.points[8]] = pair.centre;
    elements.push_back(pair.quadrilateral);
  }
  mesh.elements = std::move(elements);
}

}  // namespace wallflux::mesh
