#include "io/case/channel_section.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/point_text.hpp"
#include "io/case/file_section.hpp"
#include "io/case/hole_section.hpp"
#include "mesh/channel/bore.hpp"

namespace wallflux::io {
namespace {

/// In diameters. Farther than this, a drawing says nothing, and the key is in the wrong unit.
constexpr double widest_search = 50;
constexpr int usual_most_channels = 6;
constexpr int most_channels = 20;

double read_diameter_search(const Section& entry, double diameter) {
  const double search =
      entry.has("diameter_search") ? entry.length("diameter_search", non_negative) : 0;
  if (search > 0.6 * diameter) {
    entry.refuse(
        "diameter_search",
        fmt::format("is how far the diameter may be from {:g}; make it at most 60% of that",
                    diameter / entry.length_unit()));
  }
  return search;
}

/// The distance from a point inside a plate to each face: the lower and upper of each axis in turn.
std::vector<double> depths_in(const mesh::Geometry& geometry, const Vec3& point) {
  std::vector<double> depths;
  for (int axis = 0; axis < geometry.dimension; ++axis) {
    depths.insert(depths.end(), {point[axis] - geometry.plate->min[axis],
                                 geometry.plate->max[axis] - point[axis]});
  }
  return depths;
}

void check_in_plate(const Section& entry, const mesh::Channel& channel,
                    const mesh::Geometry& geometry) {
  const auto text = [&](const Vec3& point) {
    return point_text(point / entry.length_unit(), geometry.dimension);
  };
  std::vector<long> end_faces;
  for (const Vec3& end : {channel.centreline.front(), channel.centreline.back()}) {
    const std::vector<double> depths = depths_in(geometry, end);
    const auto nearest = std::ranges::min_element(depths);
    if (geometry.dimension == 3 && std::abs(*nearest) > 1e-3 * channel.diameter) {
      entry.refuse(
          "centreline",
          fmt::format("its end {} is on no face of the plate; move it onto one", text(end)));
    }
    end_faces.push_back(geometry.dimension == 3 ? nearest - depths.begin() : -1);
  }
  for (const Vec3& point : mesh::axis_of(channel)) {
    const std::vector<double> depths = depths_in(geometry, point);
    for (long face = 0; face < std::ssize(depths); ++face) {
      const bool holds_end = std::ranges::count(end_faces, face) > 0;
      if (depths[face] < (holds_end ? -1e-3 : 0.505) * channel.diameter) {
        entry.refuse("centreline",
                     fmt::format("at {} the channel breaks out of the plate; keep it more than its "
                                 "radius, {:g}, below the faces",
                                 text(point), channel.diameter / 2 / entry.length_unit()));
      }
    }
  }
}

}  // namespace

mesh::Channel read_channel(const Section& entry, const mesh::Geometry& geometry) {
  mesh::Channel channel{read_surface_name(entry), entry.points("centreline", geometry.dimension),
                        entry.length("diameter")};
  if (geometry.dimension == 2 && channel.centreline.size() != 1) {
    entry.refuse("centreline", "in 2D give the one centre, as [[x, y]]");
  }
  if (geometry.dimension == 3 && channel.centreline.size() < 2) {
    entry.refuse("centreline", "give at least two points, from the inlet to the exit");
  }
  if (std::ranges::adjacent_find(channel.centreline) != channel.centreline.end()) {
    entry.refuse("centreline", "a point is given twice in a row; remove one");
  }
  channel.search = entry.has("search") ? entry.length("search", non_negative) : 0;
  if (channel.search > widest_search * channel.diameter) {
    entry.refuse("search", fmt::format("is more than {:g} diameters; give it in the unit of the "
                                       "centreline, or use [geometry.detect]",
                                       widest_search));
  }
  channel.diameter_search = read_diameter_search(entry, channel.diameter);
  if (entry.has("caps")) {
    (channel.is_sought() ? channel.stale_caps : channel.caps) = entry.texts("caps");
  }
  for (const mesh::Channel& other : geometry.channels) {
    if (other.name == channel.name) {
      entry.refuse("name", "another channel has this name; choose a different one");
    }
    if (2 * mesh::distance_between(mesh::axis_of(channel), mesh::axis_of(other)) <=
        channel.diameter + other.diameter) {
      entry.refuse("centreline",
                   fmt::format("\"{}\" meets \"{}\"; move them apart", channel.name, other.name));
    }
  }
  return channel;
}

void read_plate_channels(const Section& section, mesh::Geometry& geometry) {
  for (const Section& entry : section.sections("channel")) {
    if (geometry.dimension == 1 || !geometry.holes.empty()) {
      section.refuse("channel",
                     geometry.dimension == 1
                         ? "a plate in 1D has none; give it two or three coordinates"
                         : "a plate takes holes or channels; give each hole as a channel");
    }
    if (entry.has("caps")) {
      entry.refuse("caps", "a plate's own faces close a channel; remove this key");
    }
    const mesh::Channel channel = read_channel(entry, geometry);
    if (channel.name == "top" || channel.name == "bottom" || channel.name == "sides" ||
        std::ranges::count(geometry.named_sides, channel.name) > 0) {
      entry.refuse("name", "a face of the plate has this name; choose a different one");
    }
    check_in_plate(entry, channel, geometry);
    geometry.channels.push_back(channel);
  }
}

void read_channel_region(const Section& section, mesh::Geometry& geometry) {
  if (!section.has("detect")) {
    return;
  }
  if (geometry.tube || geometry.dimension == 1 || !geometry.holes.empty() ||
      !geometry.channels.empty()) {
    section.refuse(
        "detect",
        "needs a solid plate or file in 2D or 3D; remove the holes and channels, or give "
        "each channel a `search` in place of this table");
  }
  const Section table = section.section("detect");
  mesh::ChannelRegion region{read_surface_name(table)};
  region.box = geometry.plate && !table.has("region")
                   ? *geometry.plate
                   : read_box(table.section("region"), geometry.dimension, false);
  if (geometry.dimension == 3) {
    region.along = table.choice("along", {"x", "y", "z"}).front() - 'x';
  }
  region.diameter = table.length("diameter");
  region.diameter_search = read_diameter_search(table, region.diameter);
  region.most = static_cast<int>(table.integer_or("most", usual_most_channels, {1, most_channels}));
  geometry.region = region;
}

}  // namespace wallflux::io
