#pragma once

#include "core/cache.hpp"
#include "inverse/volume/volume_model.hpp"
#include "mesh/surface/plate_surface.hpp"
#include "study/steady/method.hpp"
#include "study/steady/setup.hpp"

namespace wallflux::study::steady {

/// The mesh before any data have refined it. With `sinks`, which may be null, holes are filled.
mesh::SurfaceMesh first_mesh(const Setup& setup, const SinkOptions* sinks, Cache& cache);

/// A plate's boundary, with its faces refined to these limits.
mesh::SurfaceMesh plate_mesh(const Setup& setup, const SinkOptions* sinks,
                             const std::vector<mesh::SizeLimit>& limits = {});

/// The cells and the materials of finite elements.
inverse::VolumeModel volume_model(const Setup& setup, Cache& cache,
                                  const std::vector<mesh::SizeLimit>& limits = {});

/// Whether the method asks for a uniform grid, which is never refined.
bool has_uniform_grid(const SinkOptions* sinks);

/// Refuses a mesh of this many nodes if `bytes` exceed the free memory.
void require_memory(const Setup& setup, long nodes, double bytes);

}  // namespace wallflux::study::steady
