#include "study/steady/model/refinement.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "inverse/steady/cell_errors.hpp"
#include "mesh/surface/curve.hpp"
#include "mesh/surface/slotted_plate.hpp"
#include "mesh/surface/tube_surface.hpp"
#include "study/steady/model/meshing.hpp"
#include "study/steady/model/transfer.hpp"

namespace wallflux::study::steady {
namespace {

/// The error of a cell may be the greater of these shares of the readings' noise and range.
constexpr double allowed_of_noise = 0.2;
constexpr double allowed_of_range = 5e-4;
/// Up to here, the mesh of a plate errs several times as much as rough integrals do.
constexpr double coarse_refinement = 0.7;
/// The edge of an equilateral triangle over the root of its area.
constexpr double edge_per_size = 1.52;

/// Puts the case's values on a mesh. Returns the elements that are too coarse for them.
std::set<int> transfer_to(MeshedPart& part, std::shared_ptr<const bem::Boundary> boundary,
                          const Setup& setup, const std::vector<ViewReadings>& views) {
  inverse::SteadyProblem& problem = part.problem = {std::move(boundary)};
  problem.laws.resize(part.boundary().size());
  part.heater = Vector::Zero(part.boundary().size());
  part.measured.clear();
  part.instruments.clear();
  std::vector<int> read;
  for (int index = 0; index < std::ssize(part.surfaces); ++index) {
    if (part.surfaces[index] != nullptr && part.surfaces[index]->is_measured()) {
      read.push_back(index);
    }
  }
  Transfer transfer(setup, problem.boundary);
  std::vector<Transfer> apart(read.size(), transfer);
  problem.measured.resize(read.size());
  share_threads(std::ssize(read), [&](long m) {
    problem.measured[m] = apart[m].measurements(*part.surfaces[read[m]], read[m]);
  });
  for (int index = 0; index < std::ssize(part.surfaces); ++index) {
    const Surface* surface = part.surfaces[index];
    if (surface == nullptr) {
      continue;
    }
    transfer.add_laws(*surface, index, problem.laws, part.heater);
    if (surface->is_measured()) {
      transfer.absorb(apart[part.measured.size()]);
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
  const bool is_coarse =
      mesh.dimension == 3 && setup.geometry.plate && setup.mesh.refinement <= coarse_refinement;
  return transfer_to(part,
                     std::make_shared<const bem::Boundary>(
                         std::move(mesh), setup.order, std::nullopt,
                         is_coarse ? bem::Quadrature::rough : bem::Quadrature::fine),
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

}  // namespace

void put_on_surface(MeshedPart& part, const mesh::SurfaceMesh& first, const Setup& setup,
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
  set_material(part, setup.materials.common.conductivity);
}

void put_on_cells(MeshedPart& part, const inverse::VolumeModel& first, const Setup& setup,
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

}  // namespace wallflux::study::steady
