#include "report/steady/fields.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/volume/simplex.hpp"
#include "report/bodies.hpp"
#include "report/presentation.hpp"
#include "report/surface_grid.hpp"
#include "report/wall/wall.hpp"

namespace wallflux::report::steady {
namespace {

using study::steady::SurfaceField;

Grid numbered_grid(const std::string& name, const mesh::SurfaceMesh& mesh) {
  Grid grid = surface_grid(name, mesh);
  grid.cell_fields = {{"surface"}};
  for (const mesh::Element& element : mesh.elements) {
    grid.cell_fields[0].values.push_back(element.surface);
  }
  return grid;
}

void add_resolved(std::vector<Field>& fields, const study::steady::Resolved& resolved) {
  add_columns(fields, "resolution", "m", {resolved.width});
  add_columns(fields, "h_resolved", "W/m2K", resolved.coefficient);
  add_columns(fields, "q_resolved", "W/m2", resolved.flux);
}

void add_surface_grid(const std::string& name, const SurfaceField& field, const std::string& shown,
                      Result& result) {
  Grid grid = numbered_grid(name, field.mesh);
  add_heat_transfer(grid.point_fields, field.values);
  add_columns(grid.point_fields, "T_residual", "K", {field.temperature_residual});
  add_columns(grid.point_fields, "q_residual", "W/m2", {field.flux_residual});
  add_columns(grid.point_fields, "data_share", "", {field.data_share});
  add_columns(grid.point_fields, "s", "m", {field.arc_length});
  add_resolved(grid.point_fields, field.resolved);
  grid.shown_field = shown;
  result.summary.set({"surface_numbers", name}, field.mesh.surfaces);
  result.grids.push_back(std::move(grid));
}

void add_wall_grids(const SurfaceField& field, bool estimated, Result& result) {
  const std::vector<double>& h = field.values.coefficient.value;
  const bool shows_h = estimated && !h.empty() &&
                       std::ranges::none_of(h, [](double value) { return std::isnan(value); });
  add_surface_grid("walls", field, shows_h ? "h" : "q", result);
  if (!field.data_share.empty()) {
    Grid grid = numbered_grid("resolution", field.mesh);
    grid.point_fields = {{"data_share", "", field.data_share}};
    add_resolved(grid.point_fields, field.resolved);
    grid.shown_field = "resolution";
    result.grids.push_back(std::move(grid));
  }
}

Grid interior_grid(const study::steady::InteriorField& field, int dimension) {
  Grid grid{.name = "interior", .points = field.points, .connectivity = field.connectivity};
  grid.cells.assign(field.connectivity.size() / mesh::simplex_node_count(dimension),
                    dimension == 3 ? Cell::tetrahedron10 : Cell::triangle6);
  Field flux{"flux", "W/m2", {}, 3};
  for (const Vec3& vector : field.flux_vector) {
    flux.values.insert(flux.values.end(), {vector.x, vector.y, vector.z});
  }
  grid.point_fields = {{"T", "K", field.temperature}, std::move(flux)};
  return grid;
}

}  // namespace

void add_grids(const study::steady::PartOutcome& outcome, bool whole_interior, bool walls_estimated,
               Result& result) {
  if (outcome.outer_field) {
    add_surface_grid("surface", *outcome.outer_field, "T", result);
  }
  if (outcome.wall_field) {
    add_wall_grids(*outcome.wall_field, walls_estimated, result);
  }
  if (outcome.interior) {
    Grid grid = interior_grid(*outcome.interior, outcome.discretisation.dimension);
    add_body_grids(grid, outcome.interior->bodies, outcome.interior->cell_bodies, result);
    if (whole_interior) {
      result.grids.push_back(std::move(grid));
    }
  }
}

void add_probes(const std::vector<Vec3>& points, const study::steady::PointValues& found,
                int dimension, Result& result) {
  Sheet sheet{"probes", coordinate_columns(points, dimension)};
  add_heat_transfer(sheet.columns, found.values);
  for (Field& component : coordinate_columns(found.flux_vector, dimension)) {
    sheet.columns.push_back({"q_" + component.name, "W/m2", std::move(component.values)});
  }
  add_resolved(sheet.columns, found.resolved);
  result.sheets.push_back(std::move(sheet));
}

}  // namespace wallflux::report::steady
