#include "cli/steady/method.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace wallflux::cli::steady {
namespace {

int count_or(const io::Section& table, const std::string& key, int fallback, io::Range range) {
  return table.has(key) ? static_cast<int>(table.integer(key, range)) : fallback;
}

void read_optimiser(const io::Section& table, inverse::OptimiserOptions& options) {
  const std::string name = table.choice("optimizer", {"ga", "ga-binary", "direct"}, "ga");
  options.method = name == "ga" ? inverse::Optimiser::ga
                                : (name == "direct" ? inverse::Optimiser::direct
                                                    : inverse::Optimiser::ga_binary);
  options.seed = table.integer_or("seed", 1, io::non_negative);
  options.generations = count_or(table, "generations", 0, {1, 1e7});
}

void read_dissertation(const Keys& keys, const io::Section& sinks, Method& method) {
  inverse::DissertationOptions& options = method.dissertation.emplace();
  options.penalty = sinks.number_or("penalty", 0, io::non_negative);
  const mesh::Geometry& geometry = keys.geometry;
  if (geometry.dimension == 2) {
    return;
  }
  for (const mesh::Hole& hole : geometry.holes) {
    options.openings.insert(options.openings.end(),
                            {mesh::HoleFrame(*geometry.plate, hole).inlet(), hole.exit});
  }
  for (const mesh::Channel& channel : geometry.channels) {
    options.openings.insert(options.openings.end(),
                            {channel.centreline.front(), channel.centreline.back()});
  }
  if (const io::Section table = keys.root.section("mesh"); table.has("grid")) {
    const std::vector<double> counts = table.numbers("grid", {1, 1000});
    if (!geometry.plate || counts.size() != 3 ||
        !std::ranges::all_of(counts, [](double n) { return n == std::floor(n); })) {
      table.refuse("grid", "must be three whole numbers: the cells of a plate along x, y and z");
    }
    std::ranges::transform(counts, method.filling->grid.emplace().begin(),
                           [](double n) { return static_cast<int>(n); });
  }
}

void read_sinks(const Keys& keys, const io::Section& inverse, Method& method) {
  const io::Section table = inverse.section("sinks");
  mesh::SinkLayout& layout = method.filling.emplace().layout;
  const auto ignore = [&](std::initializer_list<const char*> unused, const char* reason) {
    std::ranges::for_each(unused, [&](const char* key) { table.ignore(key, reason); });
  };
  if (table.has("positions")) {
    method.sink_positions = table.points("positions", keys.geometry.dimension);
    ignore({"stations", "ring", "radius"}, "`positions` places the sinks");
  } else if (keys.geometry.dimension == 2 && keys.geometry.plate) {
    layout.stations = count_or(table, "stations", layout.stations, {1, 200});
    ignore({"ring", "radius"}, "a slot has no rings of sinks");
  } else {
    layout.stations = count_or(table, "stations", layout.stations, {1, 200});
    layout.ring = count_or(table, "ring", layout.ring, {0, 48});
    layout.radius = table.number_or("radius", layout.radius, {0.05, 0.9});
  }
  if (table.has("bounds")) {
    const std::vector<double> bounds = table.numbers("bounds");
    if (bounds.size() != 2 || !(bounds[0] < bounds[1])) {
      table.refuse("bounds", "must be [least, greatest], the heat that one sink may take");
    }
    method.least_strength = bounds[0];
    method.greatest_strength = bounds[1];
  }
  if (inverse.choice("formulation", {"regularised", "dissertation"}, "regularised") ==
      "dissertation") {
    read_dissertation(keys, table, method);
  } else {
    table.ignore("penalty",
                 "only formulation = \"dissertation\" takes a penalty; the data choose this one's");
  }
}

void read_uncertainties(const Keys& keys, Method& method) {
  const io::Section material = keys.root.section("material");
  if (method.kind != Method::Kind::anchors && !method.dissertation) {
    method.conductivity_uncertainty =
        material.number_or("conductivity_uncertainty", 0, {0, keys.conductivity(0) / 4});
    warn_if_fraction(material, "conductivity_uncertainty", method.conductivity_uncertainty,
                     keys.conductivity(0));
    return;
  }
  const std::string reason = "this method gives no bands, and takes every input as exact";
  material.ignore("conductivity_uncertainty", reason);
  for (const Surface& surface : keys.surfaces) {
    for (const char* key :
         {"fluid_temperature_uncertainty", "h_uncertainty", "offset_uncertainty"}) {
      surface.table.ignore(key, reason);
    }
  }
}

void read_sensors(const Keys& keys, Method& method) {
  if (!keys.root.has("sensors")) {
    return;
  }
  const io::Section table = keys.root.section("sensors");
  const io::Table& file = method.sensors.table.emplace(table, "file");
  Samples samples = file.samples(io::Quantity::temperature, keys.geometry.dimension);
  method.sensors.points = std::move(samples.points);
  method.sensor_temperatures = std::move(samples.values);
  method.sensor_noise =
      table.number("temperature_noise", io::positive, io::Measure::temperature_difference);
}

void check_dissertation(const Method& method, const Keys& keys) {
  const io::Section inverse = keys.root.section("inverse");
  for (const Surface& surface : keys.surfaces) {
    const bool nonlinear =
        surface.emissivity > 0 || (surface.h && !keys.conductivity.is_constant());
    if ((surface.measured() && surface.readings.flux.empty()) || (nonlinear && !surface.hidden) ||
        method.sensors.table) {
      inverse.refuse(
          "formulation",
          "needs temperature and flux on every measured surface, and takes no sensors, "
          "no radiation and no convection with k(T); remove this key to use the default");
    }
  }
}

}  // namespace

Method read_method(const Keys& keys) {
  const io::Section table = keys.root.section("inverse");
  const std::string name = table.choice("method", {"sinks", "wall", "anchors"}, "sinks");
  Method method{name == "sinks" ? Method::Kind::sinks
                                : (name == "wall" ? Method::Kind::wall : Method::Kind::anchors)};
  const auto ignore = [&](std::initializer_list<const char*> unused) {
    for (const char* key : unused) {
      table.ignore(key, fmt::format("method = \"{}\" does not use it", name));
    }
  };
  if (method.kind == Method::Kind::wall) {
    ignore({"optimizer", "seed", "generations"});
  } else {
    read_optimiser(table, method.optimiser);
  }
  if (method.kind == Method::Kind::sinks) {
    read_sinks(keys, table, method);
  } else {
    ignore({"sinks", "formulation"});
  }
  if (!method.dissertation || keys.geometry.dimension == 2) {
    keys.root.section("mesh").ignore(
        "grid", "only formulation = \"dissertation\" in 3D uses a uniform grid");
  }
  if (method.kind == Method::Kind::anchors) {
    const io::Section anchors = table.section("anchors");
    method.anchors.count =
        static_cast<int>(anchors.integer_or("count", method.anchors.count, {3, 200}));
    method.anchors.degree =
        static_cast<int>(anchors.integer_or("degree", method.anchors.degree, {0, 10}));
    method.anchors.beta = anchors.has("beta") ? anchors.number("beta", io::non_negative) : missing;
  } else {
    ignore({"anchors"});
  }
  read_uncertainties(keys, method);
  read_sensors(keys, method);
  return method;
}

void check_method(const Method& method, const Keys& keys) {
  const io::Section inverse = keys.root.section("inverse");
  if (std::ranges::none_of(keys.surfaces, &Surface::hidden)) {
    keys.root.refuse(
        "study",
        "no surface is sought; give a wall unknown = \"smooth\", or use study = \"forward\"");
  }
  if (std::ranges::none_of(keys.surfaces, &Surface::measured) && !method.sensors.table) {
    keys.root.refuse("study", "nothing was measured; give a surface `measured`, or add [sensors]");
  }
  if (method.kind == Method::Kind::anchors && keys.geometry.dimension != 2) {
    inverse.refuse("method", "anchors work in 2D only; use \"sinks\" or \"wall\"");
  }
  if (method.filling && keys.geometry.holes.empty() && keys.geometry.channels.empty()) {
    inverse.refuse("method",
                   "sinks need a plate's holes, or a filled body with [[geometry.channel]]; for a "
                   "part as it is, use method = \"wall\"");
  }
  if (!method.filling && !keys.geometry.channels.empty()) {
    inverse.refuse(
        "method",
        "a filled body with [[geometry.channel]] has no walls to mesh; use method = \"sinks\"");
  }
  for (const Surface& surface : keys.surfaces) {
    if (surface.uniform && method.kind != Method::Kind::wall) {
      surface.table.refuse(
          "unknown",
          "only inverse.method = \"wall\" can hold a wall uniform; use that, or \"smooth\"");
    }
  }
  if (method.dissertation) {
    check_dissertation(method, keys);
  }
}

void complete_problem(const Method& method, const Keys& keys, Part& part) {
  inverse::SteadyProblem& problem = part.problem;
  const std::vector<Placement> places =
      place_table(part, keys, method.sensors, keys.root.section("sensors"), "file");
  problem.sensors = {{}, method.sensor_temperatures, method.sensor_noise};
  double sum = 0;
  for (std::size_t s = 0; s < places.size(); ++s) {
    Vec3 point = method.sensors.points[s];
    if (places[s].kind != Placement::Kind::inside) {  // On a surface: read just below it.
      const auto& patch = (places[s].beside_wall ? problem.wall_boundary : problem.boundary)
                              ->patches()[places[s].nearest.element];
      const Vec3 foot = patch.point(places[s].nearest.at);
      point = foot + 1e-4 * (patch.centre() - foot) -
              1e-6 * patch.size() * patch.normal(places[s].nearest.at);
    }
    problem.sensors.places.push_back({point, places[s].body});
    sum += method.sensor_temperatures[s];
  }
  if (problem.measured.empty()) {
    problem.material = {keys.conductivity, sum / static_cast<double>(places.size())};
  }
  problem.conductivity_uncertainty =
      method.conductivity_uncertainty / keys.conductivity(problem.material.temperature(0));

  std::set<int> unseen;
  for (const inverse::HiddenWall& wall : problem.walls) {
    for (const int e : wall.elements) {
      unseen.insert(problem.wall_boundary->mesh().elements[e].body);
    }
  }
  for (const inverse::MeasuredSurface& surface : problem.measured) {
    for (const mesh::Location& place : surface.temperature.fit->places()) {
      unseen.erase(place.element < 0 ? -1 : part.boundary().mesh().elements[place.element].body);
    }
  }
  for (const bem::Target& sensor : problem.sensors.places) {
    unseen.erase(sensor.body);
  }
  if (!unseen.empty()) {
    keys.root.refuse("surface",
                     fmt::format("body {} has a hidden wall but no readings, so nothing can be "
                                 "said of it; measure it, or give that wall a condition",
                                 *unseen.begin() + 1));
  }
}

}  // namespace wallflux::cli::steady
