#include "study/steady/model/meshed_part.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/memory.hpp"
#include "core/progress.hpp"
#include "core/words.hpp"
#include "mesh/surface/slotted_plate.hpp"
#include "mesh/volume/volume_surface.hpp"
#include "study/steady/model/engine_choice.hpp"
#include "study/steady/model/meshing.hpp"
#include "study/steady/model/peak_memory.hpp"
#include "study/steady/model/refinement.hpp"
#include "study/steady/model/transfer.hpp"
#include "study/steady/model/views.hpp"

namespace wallflux::study::steady {
namespace {

/// Pairs the mesh's surfaces with the case's, and refuses any that is left over on either side.
void match_surfaces(MeshedPart& part, const Setup& setup, const mesh::SurfaceMesh& mesh) {
  const Origin all = setup.origin.section("surface");
  std::vector<std::string> real = mesh.surfaces;
  std::erase(real, mesh::extension_end);
  for (const mesh::Passage& passage : part.passages) {
    for (const std::string& cap : passage.caps) {
      std::erase(real, cap);
    }
    real.push_back(passage.name);
  }
  for (const Surface& surface : setup.surfaces) {
    if (std::ranges::find(real, surface.name) == real.end()) {
      const std::string near = nearest_word(surface.name, real);
      all.refuse(surface.key(),
                 "the geometry has no such surface; " +
                     (near.empty() ? "it has " + listed(real) : "did you mean " + near + "?"));
    }
  }
  for (const std::string& name : real) {
    if (setup.find(name) == nullptr) {
      all.refuse(
          name,
          fmt::format(
              "this surface has no condition; add [surface.{}], with flux = 0 if it is insulated",
              name));
    }
  }
  for (const std::string& name : mesh.surfaces) {
    part.surfaces.push_back(setup.find(name));
    if (!part.passages.empty() && part.surfaces.back() != nullptr &&
        part.surfaces.back()->is_hidden()) {
      setup.origin_of(*part.surfaces.back())
          .refuse("unknown",
                  "sinks stand only for holes and channels; use inverse.method = \"wall\"");
    }
  }
}

void add_hidden_wall(MeshedPart& part, const Setup& setup, const Surface& surface, int index) {
  inverse::HiddenWall wall{.name = surface.name,
                           .elements = mesh::elements_of(part.problem.wall_boundary->mesh(), index),
                           .uniform = surface.conditions.unknown == Unknown::uniform,
                           .has_fluid = static_cast<bool>(surface.conditions.fluid()),
                           .row = surface.row};
  const auto hole = std::ranges::find(setup.geometry.holes, surface.name, &mesh::Hole::name);
  if (hole != setup.geometry.holes.end() && setup.geometry.dimension == 3) {
    wall.axis = mesh::HoleFrame(*setup.geometry.plate, *hole).axis();
  }
  part.problem.walls.push_back(std::move(wall));
  part.hidden.push_back(&surface);
}

void add_walls(MeshedPart& part, const Setup& setup, mesh::SurfaceMesh passage_walls) {
  inverse::SteadyProblem& problem = part.problem;
  problem.wall_boundary =
      part.passages.empty()
          ? problem.boundary
          : std::make_shared<const bem::Boundary>(std::move(passage_walls), bem::Order::quadratic);
  problem.wall_laws.resize(problem.wall_boundary->size());
  part.wall_heater = Vector::Zero(problem.wall_boundary->size());
  Transfer transfer(setup, problem.wall_boundary);
  const std::vector<std::string>& names = problem.wall_boundary->mesh().surfaces;
  for (int index = 0; index < std::ssize(names); ++index) {
    const Surface* surface = setup.find(names[index]);
    if (surface->is_hidden()) {
      transfer.add_laws(*surface, index, problem.wall_laws, part.wall_heater);
      add_hidden_wall(part, setup, *surface, index);
    } else if (part.filled()) {
      setup.origin.section("surface").refuse(surface->key(),
                                             "the sink method fills every hole, so each must be "
                                             "unknown; use inverse.method = \"wall\"");
    }
  }
  for (int node = 0; node < part.boundary().size(); ++node) {
    if (const Surface* surface = part.surfaces[part.boundary().surface_of(node)];
        surface != nullptr && surface->is_hidden()) {
      problem.laws[node] = {};
    }
  }
}

}  // namespace

MeshedPart mesh_part(const Setup& setup, const SinkOptions* sinks, Cache& cache,
                     const std::vector<PartView>& views) {
  const Progress progress("mesh");
  MeshedPart part;
  part.engine = choose_engine(setup, sinks);
  std::optional<inverse::VolumeModel> volume;
  if (part.engine.engine == Engine::finite_elements) {
    volume = volume_model(setup, cache);
  }
  const mesh::SurfaceMesh first =
      volume ? mesh::surface_of(volume->mesh()) : first_mesh(setup, sinks, cache);
  mesh::Passages passages;
  if (sinks != nullptr) {
    passages = mesh::passages_of(setup.geometry, first, setup.mesh.refinement, sinks->layout);
    part.passages = passages.passages;
  }
  match_surfaces(part, setup, first);
  std::vector<std::string> view_warnings;
  std::vector<ViewReadings> readings;
  for (const PartView& view : views) {
    readings.push_back(read_view(view, setup, first, part.surfaces, view_warnings));
    part.views.push_back(std::move(readings.back().fit));
  }
  if (volume) {
    put_on_cells(part, *volume, setup, cache, readings);
  } else {
    put_on_surface(part, first, setup, sinks, readings);
  }
  part.warnings.insert(part.warnings.begin(), view_warnings.begin(), view_warnings.end());
  add_walls(part, setup, std::move(passages.walls));
  if (part.boundary().extent() > 20) {
    part.warnings.push_back(fmt::format(
        "the part is {:.4g} m across; if it was given in millimetres, set length_unit = \"mm\"",
        part.boundary().extent()));
  }
  const double peak = peak_memory(part);
  require_memory(setup, part.unknowns(), peak);
  expect_memory(peak);
  return part;
}

}  // namespace wallflux::study::steady
