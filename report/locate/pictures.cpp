#include "report/locate/pictures.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "report/presentation.hpp"
#include "report/surface_grid.hpp"

namespace wallflux::report::steady {
namespace {

using study::steady::ChannelOutcome;
using study::steady::ChannelShape;
using study::steady::Lines;

/// The channels of one kind, such as those as drawn.
struct ShapeSet {
  std::string title;
  std::string file;
  Curve::Style style = Curve::Style::line;
  Lines lines;
  mesh::SurfaceMesh walls;
  std::vector<double> numbers;  ///< Of the channel, by element.

  void add(const ChannelShape& shape, std::size_t channel) {
    lines.insert(lines.end(), shape.sketch.begin(), shape.sketch.end());
    for (mesh::Element element : shape.wall.elements) {
      for (int& point : element.points) {
        point += static_cast<int>(walls.points.size());
      }
      walls.elements.push_back(element);
      numbers.push_back(static_cast<double>(channel + 1));
    }
    walls.points.insert(walls.points.end(), shape.wall.points.begin(), shape.wall.points.end());
  }
};

Lines ellipses_of(const ChannelOutcome& channel) {
  constexpr int points = 24;
  Lines ellipses;
  for (std::size_t i = 0; i < channel.regions.size(); ++i) {
    ellipses.emplace_back();
    for (int k = 0; k <= points; ++k) {
      ellipses.back().push_back(channel.found->centreline[i] +
                                std::cos(2 * pi * k / points) * channel.regions[i][0] +
                                std::sin(2 * pi * k / points) * channel.regions[i][1]);
    }
  }
  return ellipses;
}

/// One curve, with a gap after each line.
Curve projected(const ShapeSet& set, int across, int up) {
  Curve curve{.name = set.title, .style = set.style};
  for (const std::vector<Vec3>& line : set.lines) {
    for (const Vec3& point : line) {
      curve.x.push_back(millimetres * point[across]);
      curve.y.push_back(millimetres * point[up]);
    }
    curve.x.push_back(missing);
    curve.y.push_back(missing);
  }
  return curve;
}

}  // namespace

void add_channel_pictures(const study::steady::SearchOutcome& search, int dimension,
                          Result& result) {
  ShapeSet found{"As found", "channels-found"};
  ShapeSet drawn{"As drawn", "channels-drawn", Curve::Style::dashed};
  ShapeSet rivals{"Fits as well", "channels-other", Curve::Style::dashed};
  ShapeSet regions{"95% region"};
  ShapeSet part{.title = "Part", .lines = search.outline};
  for (std::size_t c = 0; c < search.channels.size(); ++c) {
    const ChannelOutcome& channel = search.channels[c];
    if (channel.found) {
      found.add(*channel.found, c);
      std::ranges::move(ellipses_of(channel), std::back_inserter(regions.lines));
    }
    if (channel.drawn) {
      drawn.add(*channel.drawn, c);
    }
    for (const ChannelShape& rival : channel.rivals) {
      rivals.add(rival, c);
    }
  }
  for (const ShapeSet* set : {&found, &drawn, &rivals}) {
    if (!set->numbers.empty()) {
      result.grids.push_back(surface_grid(set->file, set->walls));
      result.grids.back().cell_fields.push_back({"channel", "", set->numbers});
    }
  }
  std::vector<Plot> views;
  for (int along = dimension == 2 ? 2 : 0; along < 3; ++along) {
    const int across = along == 0 ? 1 : 0;
    const int up = along == 2 ? 1 : 2;
    Plot& view = views.emplace_back(
        Plot{.title = dimension == 2 ? "The channels"
                                     : fmt::format("The channels, seen along {}", "xyz"[along]),
             .caption = "A region that the data decide well is too small to see without zooming.",
             .x = {std::string(1, "xyz"[across]), "mm"},
             .y = {std::string(1, "xyz"[up]), "mm"},
             .equal_axes = true});
    for (const ShapeSet* set : {&found, &drawn, &rivals, &regions, &part}) {
      if (!set->lines.empty()) {
        view.curves.push_back(projected(*set, across, up));
      }
    }
  }
  result.plots.insert(result.plots.begin(), views.begin(), views.end());
}

}  // namespace wallflux::report::steady
