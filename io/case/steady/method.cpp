#include "io/case/steady/method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "study/steady/model/engine_choice.hpp"

namespace wallflux::io::steady {
namespace {

using study::steady::Method;

/// Sinks this close to the axis leave less ripple on the wall.
constexpr double cut_channel_radius = 0.35;

int count_or(const Section& table, const std::string& key, int fallback, Range range) {
  return table.has(key) ? static_cast<int>(table.integer(key, range)) : fallback;
}

void read_optimiser(const Section& table, inverse::OptimiserOptions& options) {
  const std::string name = table.choice("optimizer", {"ga", "ga-binary", "direct"}, "ga");
  options.method = name == "ga" ? inverse::Optimiser::ga
                                : (name == "direct" ? inverse::Optimiser::direct
                                                    : inverse::Optimiser::ga_binary);
  options.seed = table.integer_or("seed", 1, non_negative);
  options.generations = count_or(table, "generations", 0, {1, 1e7});
}

std::array<int, 3> read_grid(const Section& table, const mesh::Geometry& geometry) {
  const std::vector<double> counts = table.numbers("grid", {1, 1000});
  if (!geometry.plate || counts.size() != 3 ||
      !std::ranges::all_of(counts, [](double n) { return n == std::floor(n); })) {
    table.refuse("grid", "must be three whole numbers: the cells of a plate along x, y and z");
  }
  return {static_cast<int>(counts[0]), static_cast<int>(counts[1]), static_cast<int>(counts[2])};
}

void read_sinks(const Section& root, const mesh::Geometry& geometry,
                study::steady::SinkOptions& sinks) {
  const Section inverse = root.section("inverse");
  const Section table = inverse.section("sinks");
  mesh::SinkLayout& layout = sinks.layout;
  const auto ignore = [&](std::initializer_list<const char*> unused, const char* reason) {
    std::ranges::for_each(unused, [&](const char* key) { table.ignore(key, reason); });
  };
  if (table.has("positions")) {
    sinks.positions = table.points("positions", geometry.dimension);
    ignore({"stations", "ring", "radius"}, "`positions` places the sinks");
  } else if (geometry.dimension == 2 && geometry.plate) {
    layout.stations = count_or(table, "stations", layout.stations, {1, 200});
    ignore({"ring", "radius"}, "a slot has no rings of sinks");
  } else {
    layout.stations = count_or(table, "stations", layout.stations, {1, 200});
    layout.ring = count_or(table, "ring", layout.ring, {0, 48});
    const bool cuts_channels =
        geometry.dimension == 3 &&
        (geometry.region ||
         std::ranges::any_of(geometry.channels,
                             [](const mesh::Channel& channel) { return channel.caps.empty(); }));
    layout.radius =
        table.number_or("radius", cuts_channels ? cut_channel_radius : layout.radius, {0.05, 0.9});
  }
  if (table.has("bounds")) {
    const std::vector<double> bounds = table.numbers("bounds");
    if (bounds.size() != 2 || !(bounds[0] < bounds[1])) {
      table.refuse("bounds", "must be [least, greatest], the heat that one sink may take");
    }
    sinks.least_strength = bounds[0];
    sinks.greatest_strength = bounds[1];
  }
  if (inverse.choice("formulation", {"regularised", "dissertation"}, "regularised") ==
      "dissertation") {
    sinks.dissertation = {table.number_or("penalty", 0, non_negative)};
    if (geometry.dimension == 3 && root.section("mesh").has("grid")) {
      sinks.dissertation->grid = read_grid(root.section("mesh"), geometry);
    }
  } else {
    table.ignore("penalty",
                 "only formulation = \"dissertation\" takes a penalty; the data choose this one's");
  }
}

}  // namespace

Method read_method(const Section& root, const study::steady::Setup& setup) {
  const mesh::Geometry& geometry = setup.geometry;
  const bool suits_sinks = study::steady::beyond_boundary_elements(setup).empty() &&
                           setup.engine != study::steady::Engine::finite_elements;
  const Section table = root.section("inverse");
  const std::string name =
      table.choice("method", {"sinks", "wall", "anchors"}, suits_sinks ? "sinks" : "wall");
  Method method{name == "sinks" ? Method::Kind::sinks
                                : (name == "wall" ? Method::Kind::wall : Method::Kind::anchors)};
  const auto ignore = [&](std::initializer_list<const char*> unused) {
    for (const char* key : unused) {
      table.ignore(key, fmt::format("method = \"{}\" does not use it", name));
    }
  };
  if (method.kind == Method::Kind::wall && !geometry.has_sought_channels()) {
    ignore({"optimizer", "seed", "generations"});
  } else {
    read_optimiser(table, method.optimiser);
  }
  if (method.kind == Method::Kind::sinks) {
    read_sinks(root, geometry, method.sinks);
  } else {
    ignore({"sinks", "formulation"});
  }
  if (!method.follows_dissertation() || geometry.dimension == 2) {
    root.section("mesh").ignore("grid",
                                "only formulation = \"dissertation\" in 3D uses a uniform grid");
  }
  if (method.kind == Method::Kind::anchors) {
    const Section anchors = table.section("anchors");
    method.anchors.count =
        static_cast<int>(anchors.integer_or("count", method.anchors.count, {3, 200}));
    method.anchors.degree =
        static_cast<int>(anchors.integer_or("degree", method.anchors.degree, {0, 10}));
    method.anchors.beta = anchors.has("beta") ? anchors.number("beta", non_negative) : missing;
  } else {
    ignore({"anchors"});
  }
  return method;
}

}  // namespace wallflux::io::steady
