#include "study/steady/results/description.hpp"

#include "core/error.hpp"
#include "study/steady/model/peak_memory.hpp"

namespace wallflux::study::steady {
namespace {

void add_areas(const bem::Boundary& boundary, const Setup& setup, SteadyCheck& found) {
  for (int index = 0; index < std::ssize(boundary.mesh().surfaces); ++index) {
    if (const Surface* surface = setup.find(boundary.mesh().surfaces[index])) {
      double area = 0;
      for (const int node : boundary.nodes_of(mesh::elements_of(boundary.mesh(), index))) {
        area += boundary.nodes()[node].area;
      }
      found.areas.push_back({surface->name, area});
    }
  }
}

void add_part(const MeshedPart& part, const Setup& setup, SteadyCheck& found) {
  add_areas(part.boundary(), setup, found);
  if (part.filled()) {
    add_areas(*part.problem.wall_boundary, setup, found);
  }
  found.extent = part.boundary().extent();
  found.elements = part.elements();
  found.unknowns = part.unknowns();
  found.engine = part.engine;
  found.memory = peak_memory(part);
  found.views = part.views;
  found.warnings = part.warnings;
}

}  // namespace

SteadyCheck describe(const Setup& setup, const std::function<MeshedPart()>& prepare) {
  SteadyCheck found;
  if (setup.geometry.file) {
    found.faces = list_faces(*setup.geometry.file);
  }
  try {
    add_part(prepare(), setup, found);
  } catch (const InputError& error) {
    if (!found.faces || found.faces->unnamed == 0) {
      throw;
    }
    found.refusal = error.what();
  }
  return found;
}

}  // namespace wallflux::study::steady
