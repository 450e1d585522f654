#include "io/case/steady/case.hpp"

#include "io/case/conditions.hpp"
#include "io/case/film.hpp"
#include "io/case/geometry_section.hpp"
#include "io/case/materials.hpp"
#include "io/case/part_view.hpp"
#include "io/case/sensors.hpp"
#include "io/case/steady/method.hpp"
#include "io/case/steady/simulation.hpp"
#include "io/case/steady/uncertainties.hpp"
#include "io/frames/frames.hpp"
#include "io/table/table.hpp"
#include "study/steady/validation.hpp"

namespace wallflux::io {
namespace {

using study::steady::PointList;

enum class Direction { forward, inverse };

PointList listed_in(const Table& table, std::vector<Vec3> points) {
  PointList list{std::move(points)};
  for (std::size_t row = 0; row < list.points.size(); ++row) {
    list.rows.push_back(table.where(row));
  }
  return list;
}

PointList read_points(const Section& section, const std::string& key, int dimension) {
  if (!section.has(key)) {
    return {};
  }
  const Table table(section, key);
  return listed_in(table, table.points(dimension));
}

study::steady::Measurements read_measurements(const Section& table, int dimension) {
  SurfaceReadings readings = read_surface_readings(table, dimension);
  study::steady::Measurements measured{std::move(readings.temperature), std::move(readings.flux)};
  if (table.has("temperature_noise")) {
    measured.temperature_noise =
        table.number("temperature_noise", non_negative, Measure::temperature_difference);
  }
  if (measured.flux.empty()) {
    table.ignore("flux_noise", "no flux was measured on this surface");
  } else if (table.has("flux_noise")) {
    measured.flux_noise = table.number("flux_noise", non_negative);
  }
  return measured;
}

study::steady::Surface read_surface(const SurfaceTable& source, const mesh::Geometry& geometry,
                                    Direction direction) {
  const auto& [name, key, table] = source;
  for (const char* inverse_key : {"measured", "unknown"}) {
    if (direction == Direction::forward && table.has(inverse_key)) {
      study::steady::refuse_in_forward_study(table.origin(), inverse_key);
    }
  }
  study::steady::Surface surface{
      .name = name,
      .conditions = read_conditions(table, {geometry.dimension}, study::passage_of(geometry, name)),
      .film = read_film(table, geometry.dimension),
      .row = key == name ? "" : key};
  if (table.has("measured")) {
    surface.measured = read_measurements(table, geometry.dimension);
  }
  return surface;
}

study::steady::Output read_output(const Section& table, int dimension) {
  study::steady::Output output;
  if (table.has("lines")) {
    output.lines = table.numbers("lines", {}, Measure::angle);
  }
  output.probes = read_points(table, "probes", dimension);
  output.interior_field = table.flag_or("interior", false);
  return output;
}

study::steady::Setup read_setup(const Section& root, Direction direction) {
  study::steady::Setup setup{
      .geometry = read_geometry(root), .mesh = read_mesh_options(root), .origin = root.origin()};
  if (setup.geometry.dimension < 2) {
    root.section("geometry").refuse("plate", "a steady study needs two or three dimensions");
  }
  if (root.section("mesh").choice("elements", {"quadratic", "constant"}, "quadratic") ==
      "constant") {
    setup.order = bem::Order::constant;
  }
  if (const Section table = root.section("mesh"); table.has("engine")) {
    setup.engine =
        table.choice("engine", {"boundary-elements", "finite-elements"}) == "finite-elements"
            ? study::steady::Engine::finite_elements
            : study::steady::Engine::boundary_elements;
  }
  setup.radial_axis = read_radial_axis(root, setup.geometry);
  setup.materials = read_materials(root, setup.geometry, {});
  const Section output = root.section("output");
  for (const SurfaceTable& table : surface_tables(root, setup.geometry)) {
    setup.surfaces.push_back(read_surface(table, setup.geometry, direction));
  }
  setup.output = read_output(output, setup.geometry.dimension);
  return setup;
}

study::PartView read_view(const Section& views, const std::string& name) {
  study::PartView view = read_view_markers(views, name);
  const Section table = views.section(name);
  view.frames = std::make_shared<Frames>(table, "image", Content::temperature);
  if (table.has("temperature_noise")) {
    view.noise = table.number("temperature_noise", positive, Measure::temperature_difference);
  }
  read_pixel_choice(table, view);
  return view;
}

}  // namespace

study::ForwardCase read_forward_case(const Section& root) {
  study::ForwardCase input{read_setup(root, Direction::forward)};
  if (root.has("simulate")) {
    const Section table = root.section("simulate");
    input.simulation = steady::read_simulation(table, input.geometry.dimension);
    input.simulation->sensors = read_points(table, "sensors", input.geometry.dimension);
  }
  return input;
}

study::SteadyCase read_steady_case(const Section& root) {
  study::SteadyCase input{read_setup(root, Direction::inverse)};
  input.method = steady::read_method(root, input);
  if (root.has("sensors")) {
    input.sensors =
        read_sensors(root.section("sensors"), input.geometry.dimension, ReadingUse::steady);
  }
  const Section views = root.section("view");
  for (const std::string& name : views.keys()) {
    if (input.geometry.dimension != 3) {
      views.refuse(name, "an image is mapped onto a part in three dimensions only");
    }
    input.views.push_back(read_view(views, name));
  }
  input.uncertainties = steady::read_uncertainties(root, input);
  return input;
}

}  // namespace wallflux::io
