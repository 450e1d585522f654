#include <numeric>

#include "report/bodies.hpp"
#include "report/transient/sections.hpp"

namespace wallflux::report::transient {
namespace {

using study::transient::Snapshot;

constexpr std::array<Cell, 4> simplex_cells = {Cell::vertex, Cell::line3, Cell::triangle6,
                                               Cell::tetrahedron10};

/// Some surfaces as a grid, with the slot of each of its points and the name of that one's surface.
struct SurfaceGrid {
  Grid grid;
  std::vector<int> slots;
  std::vector<std::string> surfaces;
};

SurfaceGrid surface_grid(const Setup& setup, const std::string& name, bool walls_only) {
  const int dimension = setup.mesh.dimension - 1;
  SurfaceGrid made{{.name = name, .cell_fields = {{"surface"}}}};
  Grid& grid = made.grid;
  for (int s = 0; s < std::ssize(setup.surfaces); ++s) {
    const MeshedSurface& surface = setup.surfaces[s];
    if (walls_only && !surface.unknown) {
      continue;
    }
    const auto first = std::ssize(grid.points);
    for (const int node : surface.nodes) {
      grid.points.push_back(setup.mesh.points[node]);
    }
    std::ranges::copy(slots_of(surface), std::back_inserter(made.slots));
    made.surfaces.resize(made.slots.size(), surface.name);
    for (const mesh::VolumeMesh::Face& face : setup.mesh.faces) {
      if (face.surface != s) {
        continue;
      }
      grid.cells.push_back(simplex_cells[dimension]);
      grid.cell_fields[0].values.push_back(s);
      for (int i = 0; i < mesh::simplex_node_count(dimension); ++i) {
        const auto own = std::ranges::lower_bound(surface.nodes, face.nodes[i]);
        grid.connectivity.push_back(static_cast<int>(first + (own - surface.nodes.begin())));
      }
    }
  }
  return made;
}

Grid solid_grid(const TransientOutcome& outcome) {
  const mesh::VolumeMesh& mesh = outcome.setup.mesh;
  Grid grid{"solid", mesh.points, {mesh.cells.size(), simplex_cells[mesh.dimension]}};
  for (const mesh::SimplexNodes& cell : mesh.cells) {
    std::copy_n(cell.begin(), mesh::simplex_node_count(mesh.dimension),
                std::back_inserter(grid.connectivity));
  }
  for (const Snapshot& snapshot : outcome.snapshots) {
    grid.steps.push_back({snapshot.time, {{"T", "K", snapshot.solid_temperature}}});
  }
  return grid;
}

/// The unknown surfaces, or in a forward run all of them.
void add_wall(const TransientOutcome& outcome, Result& result) {
  const int dimension = outcome.setup.mesh.dimension;
  auto [grid, slots, surfaces] = surface_grid(outcome.setup, "wall", outcome.inference.has_value());
  grid.point_fields = columns_of(outcome.fields);
  for (Field& field : grid.point_fields) {
    field.values = at_slots(field.values, slots);
  }
  if (!grid.point_fields.empty()) {
    Sheet sheet{"wall", coordinate_columns(grid.points, dimension)};
    sheet.columns.insert(sheet.columns.end(), grid.point_fields.begin(), grid.point_fields.end());
    sheet.columns.push_back({.name = "surface", .text = std::move(surfaces)});
    result.sheets.push_back(std::move(sheet));
  }
  for (const Snapshot& snapshot : outcome.snapshots) {
    grid.steps.push_back({snapshot.time,
                          {{"T", "K", at_slots(snapshot.temperature, slots)},
                           {"q", "W/m2", at_slots(snapshot.flux, slots)},
                           {"T_fluid", "K", at_slots(snapshot.fluid_temperature, slots)}}});
  }
  grid.point_fields.push_back({"T_end", "K", at_slots(outcome.final_temperature, slots)});
  if (dimension == 3) {
    grid.shown_field = outcome.inference && outcome.inference->gives_h ? "h" : "T_end";
  }
  result.grids.push_back(std::move(grid));
}

}  // namespace

std::vector<Field> columns_of(const study::transient::WholeTestFields& fields) {
  std::vector<Field> columns;
  add_columns(columns, "h", "W/m2K", fields.h);
  columns.push_back({"Nu", "", fields.nusselt.value});
  columns.push_back({"R2", "", fields.r_squared});
  columns.push_back({"T_adiabatic", "K", fields.adiabatic_temperature});
  for (const auto& [source, share] : fields.errors) {
    columns.push_back({"uncertainty_" + source, "%", scaled(share, 100)});
  }
  columns.push_back({"uncertainty", "%", scaled(fields.total_error, 100)});
  std::erase_if(columns, [](const Field& column) { return column.values.empty(); });
  return columns;
}

Grid boundary_grid(const Setup& setup) { return surface_grid(setup, "boundary", false).grid; }

Grid sensor_grid(const Setup& setup) {
  Grid grid{"sensors", setup.sensor_positions, {setup.sensor_positions.size(), Cell::vertex}};
  grid.connectivity.resize(grid.points.size());
  std::iota(grid.connectivity.begin(), grid.connectivity.end(), 0);
  return grid;
}

void add_fields(const TransientOutcome& outcome, Result& result) {
  add_wall(outcome, result);
  if (!outcome.snapshots.empty()) {
    Grid solid = solid_grid(outcome);
    add_body_grids(solid, outcome.setup.mesh.bodies, outcome.setup.mesh.cell_bodies, result);
    result.grids.push_back(std::move(solid));
  }
}

}  // namespace wallflux::report::transient
