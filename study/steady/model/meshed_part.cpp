#include "study/steady/model/meshed_part.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/progress.hpp"
#include "core/words.hpp"
#include "inverse/steady/cell_errors.hpp"
#include "inverse/steady/response_model.hpp"
#include "mesh/surface/curve.hpp"
#include "mesh/surface/slotted_plate.hpp"
#include "mesh/surface/tube_surface.hpp"
#include "mesh/volume/volume_surface.hpp"
#include "study/steady/model/engine_choice.hpp"
#include "study/steady/model/meshing.hpp"
#include "study/steady/model/transfer.hpp"
#include "study/steady/model/views.hpp"

namespace wallflux::study::steady {
namespace {

/// The libraries and the mesher.
constexpr double program_bytes = 1.3e8;

/// The error of a cell may be the greater of these shares of the readings' noise and range.
constexpr double allowed_of_noise = 0.2;
constexpr double allowed_of_range = 5e-4;
/// The edge of an equilateral triangle over the root of its area.
constexpr double edge_per_size = 1.52;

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
                           .has_fluid = static_cast<bool>(surface.conditions.fluid())};
  const auto hole = std::ranges::find(setup.geometry.holes, surface.name, &mesh::Hole::name);
  if (hole != setup.geometry.holes.end() && setup.geometry.dimension == 3) {
    wall.axis = mesh::HoleFrame(*setup.geometry.plate, *hole).axis();
  }
  part.problem.walls.push_back(std::move(wall));
  part.hidden.push_back(&surface);
}

/// Puts the case's values on a mesh. Returns the elements that are too coarse for them.
std::set<int> transfer_to(MeshedPart& part, std::shared_ptr<const bem::Boundary> boundary,
                          const Setup& setup, const std::vector<ViewReadings>& views) {
  inverse::SteadyProblem& problem = part.problem = {std::move(boundary)};
  problem.laws.resize(part.boundary().size());
  part.heater = Vector::Zero(part.boundary().size());
  part.measured.clear();
  part.instruments.clear();
  Transfer transfer(setup, problem.boundary);
  for (int index = 0; index < std::ssize(part.surfaces); ++index) {
    const Surface* surface = part.surfaces[index];
    if (surface == nullptr) {
      continue;
    }
    transfer.add_laws(*surface, index, problem.laws, part.heater);
    if (surface->is_measured()) {
      problem.measured.push_back(transfer.measurements(*surface, index));
      part.instruments.push_back(
          {"surface." + surface->key(), surface->name, {part.measured.size()}});
      part.measured.push_back({surface, surface->name, surface->measured.temperature_noise,
                               surface->measured.flux_noise});
    }
  }
  for (const ViewReadings& view : views) {
    add_view(view, transfer, part);
  }
  part.warnings = transfer.warnings();
  return transfer.coarse_elements();
}

/// The same for boundary elements, if there is memory for them.
std::set<int> transfer_to(MeshedPart& part, mesh::SurfaceMesh mesh, const Setup& setup,
                          const std::vector<ViewReadings>& views) {
  const long nodes = bem::count_nodes(mesh, setup.order);
  require_memory(setup, nodes, bem::system_memory(nodes));
  return transfer_to(part, std::make_shared<const bem::Boundary>(std::move(mesh), setup.order),
                     setup, views);
}

/// Halves the rings of a tube on which a condition steps, while that stays cheap.
void refine_tube(MeshedPart& part, std::set<int> coarse, const Setup& setup) {
  constexpr std::size_t rounds = 2;
  const std::size_t most_elements = 2 * part.boundary().mesh().elements.size();
  for (std::vector<std::vector<Vec3>> halvings; halvings.size() < rounds && !coarse.empty();) {
    halvings.emplace_back();
    for (const int e : coarse) {
      halvings.back().push_back(part.boundary().patches()[e].centre());
    }
    mesh::SurfaceMesh finer = mesh::mesh_tube_surface(*setup.geometry.tube, setup.mesh, halvings);
    if (finer.elements.size() > most_elements) {
      return;
    }
    coarse = transfer_to(part, std::move(finer), setup, {});
  }
}

/// Asks for elements of this share of the size of the coarse ones on a plate's faces. Returns
/// whether there are any.
bool add_limits(const bem::Boundary& boundary, const std::set<int>& coarse, double share,
                std::vector<mesh::SizeLimit>& limits) {
  const std::size_t before = limits.size();
  for (const int e : coarse) {
    const mesh::Patch& patch = boundary.patches()[e];
    if (boundary.mesh().elements[e].surface < mesh::side_surface) {
      limits.push_back({patch.centre(), share * patch.size()});
    }
  }
  return limits.size() > before;
}

/// Lines and a tube's rings are halved, and a plate's faces are meshed again; other meshes stay as
/// they are.
void transfer_and_refine(MeshedPart& part, const mesh::SurfaceMesh& first, const Setup& setup,
                         const SinkOptions* sinks, const std::vector<ViewReadings>& views) {
  std::set<int> coarse = transfer_to(part, first, setup, views);
  const bool may_refine = setup.order == bem::Order::quadratic && !has_uniform_grid(sinks);
  if (may_refine && setup.geometry.tube && first.dimension == 3 && part.measured.empty() &&
      views.empty()) {
    refine_tube(part, coarse, setup);
  }
  const int rounds = first.dimension == 2 ? 4 : (setup.geometry.plate ? 2 : 0);
  std::vector<mesh::SizeLimit> limits;
  for (int round = 0; may_refine && round < rounds && !coarse.empty(); ++round) {
    if (first.dimension == 2) {
      coarse = transfer_to(
          part, mesh::halve_lines(part.boundary().mesh(), {coarse.begin(), coarse.end()}), setup,
          views);
      continue;
    }
    if (!add_limits(part.boundary(), coarse, 0.6, limits)) {
      break;
    }
    mesh::SurfaceMesh finer = plate_mesh(setup, sinks, limits);
    if (finer.elements.size() > 2 * first.elements.size() + 200) {
      break;
    }
    coarse = transfer_to(part, std::move(finer), setup, views);
  }
}

/// The mean measured temperature, or that at which the known flows balance.
double reference_temperature(const MeshedPart& part, const Property& conductivity) {
  double sum = 0;
  for (const inverse::MeasuredSurface& surface : part.problem.measured) {
    sum += surface.temperature.fit->mean();
  }
  return part.measured.empty()
             ? bem::typical_temperature(part.boundary(), part.problem.laws, conductivity)
             : sum / static_cast<double>(part.measured.size());
}

void set_material(MeshedPart& part, const Property& conductivity) {
  part.problem.material = {conductivity, reference_temperature(part, conductivity)};
}

/// Puts the case's values on finite elements, whose reference is the largest body's conductivity.
std::set<int> transfer_to(MeshedPart& part, inverse::VolumeModel volume, const Setup& setup,
                          const std::vector<ViewReadings>& views) {
  std::set<int> coarse = transfer_to(part, inverse::boundary_of(volume.mesh()), setup, views);
  const auto& bodies = volume.elements->bodies;
  const auto largest = std::ranges::max_element(bodies, {}, &fem::Elements::Body::volume);
  set_material(part, volume.solid.bodies[largest - bodies.begin()].conductivity);
  part.problem.volume = std::move(volume);
  return coarse;
}

/// Asks for smaller cells where a flux curves too much for them. Their error falls with the cube of
/// their size.
void limit_cell_errors(const MeshedPart& part, std::vector<mesh::SizeLimit>& limits) {
  double noise = infinity;
  double range = 0;
  for (const inverse::MeasuredSurface& surface : part.problem.measured) {
    const auto [low, high] = std::ranges::minmax(surface.temperature.samples->values);
    noise = std::min(noise, surface.temperature.noise);
    range = std::max(range, high - low);
  }
  const double allowed = std::max(allowed_of_noise * noise, allowed_of_range * range);
  const Vector errors = inverse::cell_errors(part.problem);
  for (int e = 0; e < errors.size(); ++e) {
    if (const mesh::Patch& patch = part.boundary().patches()[e]; errors[e] > 2 * allowed) {
      const double share = std::max(0.4, std::cbrt(allowed / errors[e]));
      limits.push_back({patch.centre(), share * edge_per_size * patch.size()});
    }
  }
}

/// Of finite elements, only a plate with holes in 3D is meshed again.
void transfer_and_refine(MeshedPart& part, const inverse::VolumeModel& first, const Setup& setup,
                         Cache& cache, const std::vector<ViewReadings>& views) {
  std::set<int> coarse = transfer_to(part, first, setup, views);
  const int rounds = setup.geometry.dimension == 3 && !setup.geometry.holes.empty() ? 2 : 0;
  std::vector<mesh::SizeLimit> limits;
  for (int round = 0; round < rounds; ++round) {
    const std::size_t before = limits.size();
    add_limits(part.boundary(), coarse, 0.6 * edge_per_size, limits);
    limit_cell_errors(part, limits);
    if (limits.size() == before) {
      break;
    }
    inverse::VolumeModel finer = volume_model(setup, cache, limits);
    if (finer.mesh().faces.size() > 3 * first.mesh().faces.size()) {
      break;
    }
    coarse = transfer_to(part, std::move(finer), setup, views);
  }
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
    transfer_and_refine(part, *volume, setup, cache, readings);
  } else {
    transfer_and_refine(part, first, setup, sinks, readings);
  }
  part.warnings.insert(part.warnings.begin(), view_warnings.begin(), view_warnings.end());
  add_walls(part, setup, std::move(passages.walls));
  if (!volume) {
    set_material(part, setup.materials.common.conductivity);
  }
  if (part.boundary().extent() > 20) {
    part.warnings.push_back(fmt::format(
        "the part is {:.4g} m across; if it was given in millimetres, set length_unit = \"mm\"",
        part.boundary().extent()));
  }
  require_memory(setup, part.unknowns(), peak_memory(part));
  return part;
}

double peak_memory(const MeshedPart& part) {
  const inverse::SteadyProblem& problem = part.problem;
  const auto nodes = static_cast<double>(part.boundary().size());
  double wall_rows = 0;
  for (const inverse::HiddenWall& wall : problem.walls) {
    wall_rows += static_cast<double>(problem.wall_boundary->nodes_of(wall.elements).size());
  }
  const std::size_t walls = problem.walls.size();
  // Each instrument brings about a hundred uncertain inputs, and each wall a few.
  const double columns =
      walls == 0 ? 0
                 : static_cast<double>(110 * part.instruments.size() + 6 * walls) +
                       static_cast<double>(walls) *
                           inverse::shapes_per_piece(part.boundary().mesh().dimension, walls);
  // The responses and their temporaries, the error estimator, and the operators of filled walls.
  double entries = columns * ((part.filled() ? 12 : 6) * nodes + 6 * wall_rows);
  if (problem.volume) {
    const fem::Elements& elements = *problem.volume->elements;
    // Beside the factor: the mesh and its matrices, and the boundary's rules.
    entries += 1.5 * elements.ordering->size() + 200 * nodes +
               (400 + 3 * columns) * static_cast<double>(elements.nodes());
    return program_bytes + sizeof(double) * entries;
  }
  entries += walls == 0 ? 0 : nodes * 2 * std::min(part.boundary().element_count(), 800);
  const double operators =
      part.filled() ? 2 * bem::FieldOperator::memory(std::lround(wall_rows), part.boundary().size())
                    : 0;
  return program_bytes + operators + bem::system_memory(part.boundary().size()) +
         sizeof(double) * entries;
}

}  // namespace wallflux::study::steady
