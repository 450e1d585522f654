#include "study/transient/meshed_test.hpp"

#include <fmt/format.h>

#include <map>

#include "measure/point_map.hpp"
#include "study/surface_projection.hpp"

namespace wallflux::study::transient {
namespace {

/// The shares of a surface that a map may leave uncovered before a warning, and before a refusal.
constexpr double doubtful_uncovered = 0.01;
constexpr double impossible_uncovered = 0.5;

/// Under a coating, a temperature is imposed by an h this many times the coating's conductance.
constexpr double imposing_h = 1e6;

/// Without its coolant's network. A map of h becomes the pattern that multiplies an h of 1.
fem::Condition condition_of(const TransientSurface& surface, double area) {
  const Conditions& given = surface.conditions;
  if (given.temperature && given.coating_resistance > 0) {
    return {.h = imposing_h / given.coating_resistance,
            .fluid_temperature = given.temperature.history,
            .coating = given.coating_resistance};
  }
  const Prescribed& surroundings =
      given.surroundings_temperature ? given.surroundings_temperature : given.fluid();
  return {.temperature = given.temperature.history,
          .h = given.h.map.empty() ? given.h.history.value_or(0) : Property(1),
          .fluid_temperature = given.fluid().history,
          .flux = given.flux.history.value_or(0),
          .heater_flux = given.heater_flux.history.value_or(given.heater_power.value_or(0) / area),
          .emissivity = given.emissivity.value_or(0),
          .surroundings_temperature = given.emissivity ? surroundings.history.value_or(0) : 0,
          .coating = given.coating_resistance,
          .h_of_temperature = surface.h_of_temperature};
}

void match_surfaces(MeshedTest& meshed) {
  const TransientCase& test = meshed.test;
  const Origin all = test.origin.section("surface");
  for (const TransientSurface& surface : test.surfaces) {
    surface_named(meshed.mesh(), surface.name, all, surface.name);
  }
  for (const std::string& name : meshed.mesh().surfaces) {
    const auto found = std::ranges::find(test.surfaces, name, &TransientSurface::name);
    if (found == test.surfaces.end()) {
      all.refuse(name,
                 "this surface of the part has no condition; give it one, such as flux = 0 if it "
                 "is insulated");
    }
    if (found->is_unknown()) {
      meshed.walls.push_back(
          {static_cast<int>(meshed.surfaces.size()), found->conditions.unknown == Unknown::smooth});
    }
    meshed.problem.conditions.push_back(
        condition_of(*found, meshed.elements().surfaces[meshed.surfaces.size()].area));
    meshed.surfaces.push_back(&*found);
  }
}

void attach_coolant(MeshedTest& meshed, int s) {
  const TransientSurface& surface = *meshed.surfaces[s];
  const Folding folding = meshed.test.folding();
  const CoolantFlow& coolant = *surface.conditions.coolant;
  std::vector<fem::CoolantPath> paths;
  for (const CoolantFlow::Path& path : coolant.paths) {
    paths.push_back({path.points, path.mass_flow});
    std::ranges::transform(path.points, paths.back().points.begin(), folding);
  }
  fem::Condition& condition = meshed.problem.conditions[s];
  const fem::TimeGrid& times = meshed.test.times;
  const double inlet = (*condition.fluid_temperature)(times.time(times.steps / 2.0));
  condition.capacity_rate = paths[0].mass_flow * coolant.fluid.specific_heat(inlet);
  try {
    condition.coolant = std::make_shared<fem::CoolantNetwork>(meshed.elements(), s, paths);
  } catch (const std::domain_error& fault) {
    surface.origin.section("coolant").refuse("path", fault.what());
  }
}

/// Elements are `coarsening` times larger than the case asks. Maps of h are not yet applied.
MeshedTest make_problem(const TransientCase& test, double coarsening) {
  MeshedTest meshed{test};
  fem::Problem& problem = meshed.problem;
  problem.times = test.times;
  mesh::VolumeMeshOptions options = test.mesh;
  options.refinement /= coarsening;
  const double typical = test.initial_temperature.value_or(300);
  options.skin_depth = infinity;
  for (const Material* material : test.materials.all()) {
    const double diffusivity = material->conductivity(typical) / material->capacity()(typical);
    options.skin_depth = std::min(options.skin_depth, std::sqrt(diffusivity * test.times.step));
  }
  options.parted = test.materials.parted();
  problem.elements =
      std::make_shared<fem::Elements>(mesh::make_volume_mesh(test.geometry, options));
  problem.solid = solid_of(test.materials, *problem.elements, test.origin);
  problem.initial =
      Vector::Constant(meshed.elements().nodes(), test.initial_temperature.value_or(missing));
  problem.h_pattern = Vector::Ones(meshed.elements().slots());
  match_surfaces(meshed);
  for (int s = 0; s < std::ssize(meshed.surfaces); ++s) {
    if (const auto& coolant = meshed.surfaces[s]->conditions.coolant;
        coolant && !coolant->paths.empty()) {
      attach_coolant(meshed, s);
    }
  }
  return meshed;
}

measure::PointMap folded_map(Samples map, const TransientCase& test) {
  std::ranges::transform(map.points, map.points.begin(), test.folding());
  return measure::PointMap(std::move(map));
}

/// A map of h at a surface's slots. Rounding must not take it below nil.
Vector integrated(const measure::PointMap& map, const fem::Elements& elements, int surface) {
  const auto field = [&](const Vec3& point) { return map(point).value; };
  return project_onto_surface(elements, surface, field, map.samples().points).cwiseMax(0);
}

/// The slots of a wall in 2D, from one end to the other, piece after piece.
std::vector<int> slots_in_order(const fem::Elements& elements, int surface) {
  std::multimap<int, const mesh::VolumeMesh::Face*> at_end;
  for (const mesh::VolumeMesh::Face& face : elements.mesh.faces) {
    if (face.surface == surface) {
      at_end.insert({{face.nodes[0], &face}, {face.nodes[1], &face}});
    }
  }
  std::vector<int> slots;
  while (!at_end.empty()) {
    int node = std::ranges::min_element(at_end, {}, [&](const auto& entry) {
                 const Vec3& point = elements.mesh.points[entry.first];
                 return std::tuple(at_end.count(entry.first), point.x, point.y);
               })->first;
    slots.push_back(elements.slot(surface, node));
    while (at_end.contains(node)) {
      const mesh::VolumeMesh::Face* face = at_end.find(node)->second;
      node = face->nodes[face->nodes[0] == node ? 1 : 0];
      slots.insert(slots.end(),
                   {elements.slot(surface, face->nodes[2]), elements.slot(surface, node)});
      std::erase_if(at_end, [&](const auto& entry) { return entry.second == face; });
    }
  }
  return slots;
}

std::vector<double> distances_along(const fem::Elements& elements, const std::vector<int>& slots) {
  const auto point = [&](std::size_t i) {
    return elements.mesh.points[elements.slot_nodes[slots[i]]];
  };
  std::vector<double> distances = {0};
  for (std::size_t i = 1; i < slots.size(); ++i) {
    distances.push_back(distances.back() + distance(point(i - 1), point(i)));
  }
  return distances;
}

}  // namespace

inverse::Passage MeshedTest::passage(int surface) const {
  const std::optional<CoolantFlow>& coolant = surfaces[surface]->conditions.coolant;
  if (!coolant) {
    return {};
  }
  inverse::Passage found = coolant->passage.hydraulic_diameter > 0
                               ? coolant->passage
                               : test.bore(surfaces[surface]->name);
  if (found.flow_area == 0) {
    found.flow_area = pi / 4 * square(found.hydraulic_diameter);
  }
  return found;
}

MeshedTest mesh_test(const TransientCase& test, Warnings& warnings) {
  MeshedTest meshed = make_problem(test, 1);
  for (int s = 0; s < std::ssize(meshed.surfaces); ++s) {
    const TransientSurface& surface = *meshed.surfaces[s];
    if (!surface.conditions.h.map.empty()) {
      meshed.elements().on(s, meshed.problem.h_pattern) =
          map_onto(surface.conditions.h.map, meshed, s, surface.origin, warnings);
    }
    const auto& coolant = meshed.problem.conditions[s].coolant;
    if (coolant && coolant->dry_share() > 0.5) {
      warnings.push_back(fmt::format(
          "{}: most of the coolant's path passes no wall; check its points and their unit.",
          surface.origin.where("coolant")));
    }
  }
  return meshed;
}

fem::Problem coarser_problem(const MeshedTest& fine, const Vector& h_pattern) {
  MeshedTest coarse = make_problem(fine.test, 2);
  coarse.problem.h_pattern.setConstant(missing);
  const Vector& stated = fine.problem.h_pattern;
  const Vector correction = (stated.array() > 0).select(h_pattern.cwiseQuotient(stated), 1);
  for (int s = 0; s < std::ssize(coarse.surfaces); ++s) {
    if (const Samples& map = coarse.surfaces[s]->conditions.h.map; !map.empty()) {
      const auto locator = mesh::SimplexLocator::of_faces(fine.mesh(), s);
      std::vector<mesh::SimplexPlace> places;
      for (const Vec3& point : coarse.elements().points(s)) {
        places.push_back(locator.nearest(point));
      }
      coarse.elements().on(s, coarse.problem.h_pattern) =
          integrated(folded_map(map, fine.test), coarse.elements(), s)
              .cwiseProduct(fine.elements().slot_sampler(places).times(correction));
    }
  }
  return coarse.problem;
}

Vector map_onto(const Samples& map, const MeshedTest& meshed, int surface, const Origin& origin,
                Warnings& warnings) {
  const measure::PointMap field = folded_map(map, meshed.test);
  const std::vector<Vec3> points = meshed.elements().points(surface);
  const Vector shares = meshed.elements().on(surface, meshed.elements().shares);
  double uncovered = 0;
  for (Index i = 0; i < shares.size(); ++i) {
    uncovered += field(points[i]).covered ? 0 : shares[i] / shares.sum();
  }
  const std::string fault =
      fmt::format("{} leaves {:.0f}% of the surface '{}' uncovered", map.source, 100 * uncovered,
                  meshed.mesh().surfaces[surface]);
  if (uncovered > impossible_uncovered) {
    origin.refuse("h", fault + "; check its coordinates and their unit");
  }
  if (uncovered > doubtful_uncovered) {
    warnings.push_back(fault + "; there the nearest values of h serve.");
  }
  return integrated(field, meshed.elements(), surface);
}

std::vector<MeshedSurface> describe_surfaces(const MeshedTest& meshed) {
  const fem::Elements& elements = meshed.elements();
  std::vector<MeshedSurface> described;
  for (int s = 0; s < std::ssize(meshed.surfaces); ++s) {
    const TransientSurface& given = *meshed.surfaces[s];
    const auto& [first, count, area] = elements.surfaces[s];
    const auto nodes = elements.slot_nodes.begin() + first;
    MeshedSurface surface{
        given.name, given.is_unknown(),      given.conditions.unknown == Unknown::smooth,
        area,       static_cast<int>(first), {nodes, nodes + count}};
    if (surface.smooth && meshed.mesh().dimension == 2) {
      surface.path = slots_in_order(elements, s);
      surface.distances = distances_along(elements, surface.path);
    }
    described.push_back(std::move(surface));
  }
  return described;
}

}  // namespace wallflux::study::transient
