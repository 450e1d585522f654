#include "inverse/correlation/wall_values.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/property.hpp"

namespace wallflux::inverse {
namespace {

std::size_t line_count(const WallSide& side) {
  return std::max<std::size_t>(side.around.size(), 1);
}

std::vector<double> averaged(const WallSide& side, const std::vector<double>& values) {
  std::vector<double> averages;
  const std::size_t lines = line_count(side);
  for (std::size_t first = 0; first < values.size(); first += lines) {
    double sum = 0;
    double area = 0;
    for (std::size_t i = first; i < first + lines; ++i) {
      if (std::isfinite(values[i])) {
        sum += side.area[i] * values[i];
        area += side.area[i];
      }
    }
    // A 2D side has nothing to average, and its end points may stand for no area.
    averages.push_back(lines == 1 ? values[first] : (area > 0 ? sum / area : missing));
  }
  return averages;
}

std::vector<double> interpolated(const WallSide& side, const std::vector<double>& values,
                                 double angle) {
  const auto wrapped = [](double turn) { return turn - 2 * pi * std::floor(turn / (2 * pi)); };
  constexpr double coincident = 1e-9;
  const std::size_t lines = side.around.size();
  const std::size_t after =
      (std::ranges::upper_bound(side.around, wrapped(angle + coincident)) - side.around.begin()) %
      lines;
  const std::size_t before = (after + lines - 1) % lines;
  const double offset = wrapped(angle + coincident - side.around[before]) - coincident;
  const double weight = offset / wrapped(side.around[after] - side.around[before]);
  std::vector<double> line;
  for (std::size_t first = 0; first < values.size(); first += lines) {
    const double base = values[first + before];
    line.push_back(offset < coincident ? base : base + weight * (values[first + after] - base));
  }
  return line;
}

/// The heat released against the share of the area passed, and that share at each station.
struct Release {
  Property heat;
  std::vector<double> shares;
};

Release release_of(const WallSide& side) {
  const std::vector<double> areas = ring_areas(side);
  const std::vector<double> flux = averaged(side, side.flux.value);
  double total = 0;
  for (const double area : areas) {
    total += area;
  }
  std::vector<Property::Row> rows{{0, 0}};
  std::vector<double> shares;
  for (std::size_t i = 0; i < areas.size(); ++i) {
    const auto [share, heat] = rows.back();
    const double step = total > 0 ? areas[i] / total : 0;
    shares.push_back(share + step / 2);
    if (share + step > share) {
      rows.emplace_back(share + step, heat + (std::isfinite(flux[i]) ? flux[i] * areas[i] : 0));
    }
  }
  return {Property(std::move(rows)), shares};
}

}  // namespace

std::vector<double> ring_areas(const WallSide& side) {
  std::vector<double> areas(side.along.size());
  for (std::size_t i = 0; i < side.area.size(); ++i) {
    areas[i / line_count(side)] += side.area[i];
  }
  return areas;
}

Uncertain ring_average(const WallSide& side, const Uncertain& quantity,
                       const std::vector<double>& ring_deviation) {
  return {averaged(side, quantity.value),
          ring_deviation.empty() ? averaged(side, quantity.deviation) : ring_deviation};
}

Uncertain on_line(const WallSide& side, const Uncertain& quantity, double angle) {
  return {interpolated(side, quantity.value, angle), interpolated(side, quantity.deviation, angle)};
}

std::vector<std::vector<double>> heat_released(const std::vector<WallSide>& sides) {
  std::vector<Release> releases(sides.size());
  std::ranges::transform(sides, releases.begin(), release_of);
  std::vector<std::vector<double>> released;
  for (const Release& own : releases) {
    std::vector<double>& heat = released.emplace_back(own.shares.size());
    for (std::size_t i = 0; i < heat.size(); ++i) {
      for (const Release& release : releases) {
        heat[i] += release.heat(own.shares[i]);
      }
    }
  }
  return released;
}

}  // namespace wallflux::inverse
