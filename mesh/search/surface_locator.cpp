#include "mesh/search/surface_locator.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/disjoint_sets.hpp"

namespace wallflux::mesh {
namespace {

/// A quadratic edge lies within the hull of its ends and its Bezier control point.
Box box_of(const Patch& patch) {
  Box box;
  const std::vector<Local>& nodes = geometry_basis(patch.shape()).nodes();
  const int corners = corner_count(patch.shape());
  for (int edge = 0; edge < (corners == 2 ? 1 : corners); ++edge) {
    const Vec3 from = patch.point(nodes[edge]);
    const Vec3 to = patch.point(nodes[(edge + 1) % corners]);
    for (const Vec3& point : {from, to, 2 * patch.point(nodes[corners + edge]) - (from + to) / 2}) {
      box.add(point);
    }
  }
  box.add(patch.centre());
  return box;
}

}  // namespace

SurfaceLocator::SurfaceLocator(const std::vector<Patch>& patches, std::vector<int> elements)
    : patches_(patches), elements_(std::move(elements)) {
  std::vector<Box> boxes(elements_.size());
  std::ranges::transform(elements_, boxes.begin(), [&](int e) { return box_of(patches[e]); });
  tree_ = BoxTree(boxes);
}

void SurfaceLocator::try_element(int element, const Vec3& point, Location& best) const {
  const Local at = patches_[element].closest(point);
  const double gap = distance(patches_[element].point(at), point);
  if (gap < best.distance) {
    best = {element, at, gap};
  }
}

Location SurfaceLocator::operator()(const Vec3& point, int hint) const {
  Location best;
  if (hint >= 0) {
    try_element(hint, point, best);
  }
  // A point within rounding of an element needs no further search.
  const auto reach = [&] {
    const bool on = best.element >= 0 && best.distance <= 1e-9 * patches_[best.element].radius();
    return on ? 0 : best.distance;
  };
  tree_.nearest_first(point, reach(), [&](int item) {
    if (elements_[item] != best.element) {
      try_element(elements_[item], point, best);
    }
    return reach();
  });
  return best;
}

std::vector<Location> SurfaceLocator::operator()(const std::vector<Vec3>& points) const {
  // Each point's hint is the one before it. Fixed batches keep ties the same at any thread count.
  constexpr std::size_t batch = 512;
  std::vector<Location> found(points.size());
#pragma omp parallel for schedule(dynamic) if (points.size() > batch)
  for (std::size_t first = 0; first < points.size(); first += batch) {
    for (std::size_t i = first; i < std::min(first + batch, points.size()); ++i) {
      found[i] = (*this)(points[i], i > first ? found[i - 1].element : -1);
    }
  }
  return found;
}

std::vector<int> elements_of(const SurfaceMesh& mesh, int surface) {
  std::vector<int> elements;
  for (std::size_t e = 0; e < mesh.elements.size(); ++e) {
    if (surface < 0 || mesh.elements[e].surface == surface) {
      elements.push_back(static_cast<int>(e));
    }
  }
  return elements;
}

double extent_of(const SurfaceMesh& mesh) { return box_around(mesh.points).diagonal(); }

std::vector<int> connected_pieces(const SurfaceMesh& mesh, const std::vector<int>& elements) {
  DisjointSets sets(mesh.points.size());
  for (const int e : elements) {
    const Element& element = mesh.elements[e];
    for (int corner = 1; corner < corner_count(element.shape); ++corner) {
      sets.join(element.points[corner], element.points[0]);
    }
  }
  std::map<int, int> numbers;
  std::vector<int> pieces;
  for (const int e : elements) {
    const int next = static_cast<int>(numbers.size());
    pieces.push_back(
        numbers.try_emplace(sets.root(mesh.elements[e].points[0]), next).first->second);
  }
  return pieces;
}

}  // namespace wallflux::mesh
