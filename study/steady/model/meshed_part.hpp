#pragma once

#include "core/cache.hpp"
#include "inverse/steady/inputs/instruments.hpp"
#include "study/steady/method.hpp"
#include "study/steady/setup.hpp"
#include "study/view/part_view.hpp"

namespace wallflux::study::steady {

/// What one instrument read on one surface.
struct MeasuredEntry {
  const Surface* surface = nullptr;
  std::string name;  ///< In the results.
  /// As stated; 0 where the noise is estimated.
  double temperature_noise = 0;
  double flux_noise = 0;
};

/// A table of readings or a camera. Its errors are common to its entries.
struct Instrument {
  std::string table;  ///< "surface.top" or "view.top"
  std::string name;
  std::vector<std::size_t> entries;
  /// For a camera: how its readings move with each independent error of its pose and lens, of one
  /// standard deviation.
  inverse::Misplacement pose;
};

/// A meshed case with its conditions and measurements on the nodes.
struct MeshedPart {
  inverse::SteadyProblem problem;
  std::vector<mesh::Passage> passages;
  /// The case's surface for each of the boundary's; null for a cap.
  std::vector<const Surface*> surfaces;
  /// Those of problem.measured and of problem.walls.
  std::vector<MeasuredEntry> measured;
  std::vector<const Surface*> hidden;
  std::vector<Instrument> instruments;
  std::vector<ViewFit> views;
  /// W/m2 into the solid, at the nodes of the boundary and of the wall boundary.
  Vector heater;
  Vector wall_heater;
  std::vector<std::string> warnings;
  EngineChoice engine;

  const bem::Boundary& boundary() const { return *problem.boundary; }
  bool filled() const { return problem.wall_boundary != problem.boundary; }
  /// Of the engine.
  long unknowns() const {
    return problem.volume ? problem.volume->elements->nodes() : boundary().size();
  }
  long elements() const {
    return problem.volume ? std::ssize(problem.volume->mesh().cells) : boundary().element_count();
  }
};

/// Meshes the case, refines the mesh where its data need that, and refuses what cannot be solved:
/// a surface with no condition, data off their surface, or a matrix too large for the memory.
/// With `sinks`, which may be null, holes are filled. The part points into `setup`.
MeshedPart mesh_part(const Setup& setup, const SinkOptions* sinks, Cache& cache,
                     const std::vector<PartView>& views = {});

}  // namespace wallflux::study::steady
