#include "inverse/locate/multipoles.hpp"

#include <algorithm>

#include "core/gauss.hpp"

namespace wallflux::inverse::locate {
namespace {

/// The highest Fourier mode: a quadrupole on a tube, and more on a circle, where it is cheap.
constexpr int tube_order = 2;
constexpr int circle_order = 5;
constexpr int most_polynomials = 30;
/// In radii: of the sources' tube, and between their rings, whose ripple then dies before the wall.
constexpr double source_radius = 0.3;
constexpr double ring_spacing = 0.7;
/// The wall's condition is not asked within so many diameters of an end, where the face's elements
/// are too coarse for the image of the sources.
constexpr double end_margin = 0.6;

/// Fourier modes times polynomials.
Eigen::RowVectorXd modes_at(int order, Index polynomials, double around, double station) {
  const Vector along = legendre(polynomials, station);
  Eigen::RowVectorXd values((2 * order + 1) * polynomials);
  for (int k = 0; k <= 2 * order; ++k) {
    const int m = (k + 1) / 2;
    values.segment(k * polynomials, polynomials) =
        (k % 2 == 1 ? std::sin(m * around) : std::cos(m * around)) * along;
  }
  return values;
}

}  // namespace

Multipoles::Multipoles(const Placed& placed) {
  const mesh::Leeway& leeway = placed.passage->leeway;
  const mesh::Channel& drawn = leeway.drawn();
  const bool is_circle = drawn.centreline.size() == 1;
  const double slenderness =
      is_circle ? 0 : mesh::Sweep(drawn.centreline).length() / drawn.diameter;
  const int order = is_circle ? circle_order : tube_order;
  const int lines = 2 * order + 2;
  const int polynomials =
      is_circle
          ? 1
          : std::min(most_polynomials,
                     static_cast<int>(drawn.centreline.size() + 1 + std::lround(slenderness / 5)));
  const int rings =
      is_circle
          ? 1
          : std::max(2 * polynomials, static_cast<int>(std::ceil(2 * slenderness / ring_spacing)));
  const int checks = is_circle ? 1 : polynomials + 2;
  const double checked = is_circle ? 1 : 1 - 2 * std::min(0.2, end_margin / slenderness);

  const mesh::Channel channel = placed.channel();
  const mesh::Bore bore(channel, leeway.surroundings().ends());
  const mesh::Sweep& sweep = bore.sweep();
  const int body = leeway.surroundings().body();
  const double radius = channel.diameter / 2;
  const Index count = static_cast<Index>(2 * order + 1) * polynomials;
  patterns.resize(static_cast<Index>(lines) * rings, count);
  tests.resize(static_cast<Index>(lines) * checks, count);
  stations.resize(tests.rows());
  for (int line = 0; line < lines; ++line) {
    const double around = 2 * pi * line / lines;
    const auto [first, last] = bore.span(around, source_radius * radius);
    for (int ring = 0; ring < rings; ++ring) {
      const double fraction = (ring + 0.5) / rings;
      patterns.row(std::ssize(sources)) =
          modes_at(order, polynomials, around, 2 * fraction - 1) / (lines * rings);
      sources.push_back(
          {sweep.point(std::lerp(first, last, fraction), around, source_radius * radius), body});
    }
    const double between = around + pi / (2 * lines);
    const auto [inlet, exit] = bore.span(between, radius);
    for (const auto& [x, weight] : gauss_legendre(checks)) {
      const double along = std::lerp(inlet, exit, (1 + checked * x) / 2);
      tests.row(std::ssize(wall)) = weight * modes_at(order, polynomials, between, x);
      stations[std::ssize(wall)] = checked * x;
      wall.push_back({sweep.point(along, between, radius), body, -sweep.spoke(along, between)});
    }
  }
}

WallValues Multipoles::at_wall_of(const Multipoles& other, const bem::Boundary& boundary,
                                  const Matrix& amplitudes) const {
  std::vector<bem::Source> own;
  for (const bem::Target& source : sources) {
    own.push_back({source.point, source.body});
  }
  const Matrix strengths = patterns * amplitudes;
  return {bem::source_influence(boundary, other.wall, bem::Response::potential, own) * strengths,
          bem::source_influence(boundary, other.wall, bem::Response::flux, own) * strengths};
}

}  // namespace wallflux::inverse::locate
