#include "mesh/import/narrow_bands.hpp"

#include <algorithm>
#include <numeric>
#include <optional>
#include <utility>

#include "mesh/import/boundary.hpp"
#include "mesh/import/facets.hpp"
#include "mesh/surface/patch.hpp"

namespace wallflux::mesh {
namespace {

/// The curvatures that are tried as the line between a band and its neighbours: the first, times
/// the part's size, and the ratio of each to the one before.
constexpr double gentlest_band = 16;
constexpr double curvature_ratio = 1.5;
constexpr int curvature_levels = 12;
/// A band must keep this share of its area two levels on. Otherwise the line runs through a
/// face, and not along its rim.
constexpr double stable_share = 0.9;
/// Radians. A coarse export draws a fillet in three strips, but a chamfer stays a face apart.
constexpr double coarsest_bend = 0.66;
constexpr double speck_share = 0.01;

class BandFinder {
 public:
  explicit BandFinder(const SurfaceMesh& surface)
      : extent_(box_around(surface.points).diagonal()),
        areas_(surface.elements.size()),
        sides_(surface.elements.size()) {
    for (std::size_t i = 0; i < areas_.size(); ++i) {
      areas_[i] = Patch(surface, surface.elements[i]).area();
    }
    for (const auto& uses : edge_uses(surface)) {
      for (std::size_t i = 0; i < uses.size(); ++i) {
        const auto [own, edge] = uses[i];
        const Element& element = surface.elements[own];
        const int other = uses[1 - i].element;
        const double bend = bend_between(surface, uses[0], uses[1]);
        const double length = distance(surface.points[element.points[edge]],
                                       surface.points[element.points[(edge + 1) % 3]]);
        const int beyond = surface.elements[other].surface;
        sides_[own][edge] = {other,
                             bend < sharp_bend && element.surface == beyond,
                             surface.surfaces[element.surface] == surface.surfaces[beyond],
                             bend,
                             length,
                             bend * length / (2 * areas_[own])};
      }
    }
  }

  std::vector<NarrowBand> find() const {
    std::vector<NarrowBand> bands;
    std::vector<bool> taken(areas_.size());
    double curvature = gentlest_band / extent_;
    std::vector<bool> tight = tight_facets(curvature);
    std::vector<bool> next = tight_facets(curvature * curvature_ratio);
    for (int level = 0; level < curvature_levels; ++level, curvature *= curvature_ratio) {
      std::vector<bool> tighter = tight_facets(curvature * square(curvature_ratio));
      for (std::vector<int>& piece : pieces_of(tight, taken)) {
        if (std::optional<NarrowBand> band = as_band(std::move(piece), tighter)) {
          band->curvature = curvature;
          std::ranges::for_each(band->elements, [&](int element) { taken[element] = true; });
          bands.push_back(std::move(*band));
        }
      }
      tight = std::exchange(next, std::move(tighter));
    }
    return bands;
  }

 private:
  struct Side {
    int other = 0;
    bool smooth = false;  ///< The face goes on across it.
    bool same_name = false;
    double bend = 0;
    double length = 0;
    double curvature = 0;  ///< Its bend over the facet's height.
  };

  /// Wide faces spread from facets with gentle sides, across gentle sides. So they take the small
  /// facets and the slivers along their rims, and stop where a fillet starts. The rest is tight.
  std::vector<bool> tight_facets(double curvature) const {
    std::vector<bool> tight(areas_.size(), true);
    std::vector<int> pending;
    for (int facet = 0; facet < std::ssize(areas_); ++facet) {
      if (std::ranges::max(sides_[facet], {}, &Side::curvature).curvature < curvature) {
        tight[facet] = false;
        pending.push_back(facet);
      }
    }
    while (!pending.empty()) {
      const int facet = pending.back();
      pending.pop_back();
      for (const Side& side : sides_[facet]) {
        if (side.smooth && tight[side.other] &&
            side.curvature * areas_[facet] < curvature * areas_[side.other]) {
          tight[side.other] = false;
          pending.push_back(side.other);
        }
      }
    }
    return tight;
  }

  /// The tight facets that hang together, each piece in ascending order. Where a doubly
  /// curved face has thin facets, some tilt so far that they count as faces of their own. These
  /// specks go with the piece around them.
  std::vector<std::vector<int>> pieces_of(const std::vector<bool>& tight,
                                          const std::vector<bool>& taken) const {
    std::vector<std::vector<int>> pieces;
    std::vector<int> piece_of(tight.size(), -1);
    for (int seed = 0; seed < std::ssize(tight); ++seed) {
      if (!tight[seed] || taken[seed] || piece_of[seed] >= 0) {
        continue;
      }
      piece_of[seed] = static_cast<int>(pieces.size());
      std::vector<int>& piece = pieces.emplace_back(1, seed);
      for (std::size_t next = 0; next < piece.size(); ++next) {
        for (const Side& side : sides_[piece[next]]) {
          if (side.same_name && side.bend < coarsest_bend && tight[side.other] &&
              !taken[side.other] && piece_of[side.other] < 0) {
            piece_of[side.other] = piece_of[seed];
            piece.push_back(side.other);
          }
        }
      }
    }
    std::vector<double> areas(pieces.size());
    std::ranges::transform(pieces, areas.begin(),
                           [&](const auto& piece) { return area_of(piece); });
    std::vector<int> largest_first(pieces.size());
    std::iota(largest_first.begin(), largest_first.end(), 0);
    std::ranges::stable_sort(largest_first, std::greater(), [&](int i) { return areas[i]; });
    for (const int own : largest_first) {
      std::vector<int>& piece = pieces[own];
      for (std::size_t next = 0; next < piece.size(); ++next) {
        for (const Side& side : sides_[piece[next]]) {
          const int other = piece_of[side.other];
          if (other >= 0 && side.same_name && areas[other] < speck_share * areas[own]) {
            piece.insert(piece.end(), pieces[other].begin(), pieces[other].end());
            pieces[other].clear();
          }
        }
      }
      std::ranges::sort(piece);
    }
    std::erase(pieces, std::vector<int>{});
    return pieces;
  }

  double area_of(const std::vector<int>& piece) const {
    return std::accumulate(piece.begin(), piece.end(), 0.0,
                           [&](double sum, int facet) { return sum + areas_[facet]; });
  }

  double perimeter_of(const std::vector<int>& piece) const {
    double perimeter = 0;
    for (const int facet : piece) {
      for (const Side& side : sides_[facet]) {
        perimeter += std::ranges::binary_search(piece, side.other) ? 0 : side.length;
      }
    }
    return perimeter;
  }

  /// The wall of a small hole is no band, for its rim is short.
  std::optional<NarrowBand> as_band(std::vector<int> piece,
                                    const std::vector<bool>& tighter) const {
    std::vector<int> core = piece;
    std::erase_if(core, [&](int facet) { return !tighter[facet]; });
    if (!(area_of(core) > stable_share * area_of(piece))) {
      return std::nullopt;
    }
    if (perimeter_of(core) < perimeter_of(piece)) {
      piece = std::move(core);  // The rest were small facets of a neighbour, which fray the rim.
    }
    const double area = area_of(piece);
    const double perimeter = perimeter_of(piece);
    const double width = width_of_strip(area, perimeter);
    if (!is_slender(width, perimeter, extent_)) {
      return std::nullopt;
    }
    return NarrowBand{std::move(piece), width, area};
  }

  double extent_;
  std::vector<double> areas_;
  std::vector<std::array<Side, 3>> sides_;
};

}  // namespace

std::vector<NarrowBand> find_narrow_bands(const SurfaceMesh& surface) {
  const bool facets = std::ranges::all_of(surface.elements, [&](const Element& element) {
    return element.shape == Shape::triangle && is_flat(surface, element);
  });
  return facets ? BandFinder(surface).find() : std::vector<NarrowBand>{};
}

std::vector<int> bands_of_elements(const SurfaceMesh& surface,
                                   const std::vector<NarrowBand>& bands) {
  std::vector<int> band_of(surface.elements.size(), -1);
  for (int band = 0; band < std::ssize(bands); ++band) {
    for (const int element : bands[band].elements) {
      band_of[element] = band;
    }
  }
  return band_of;
}

}  // namespace wallflux::mesh
