#pragma once

#include "study/steady/model/meshed_part.hpp"
#include "study/steady/model/views.hpp"

/// Puts a case's conditions and readings on a mesh, and refines it where it cannot follow them.
namespace wallflux::study::steady {

/// Lines and a tube's rings are halved, and a plate's faces are meshed again; other meshes stay as
/// they are.
void put_on_surface(MeshedPart& part, const mesh::SurfaceMesh& first, const Setup& setup,
                    const SinkOptions* sinks, const std::vector<ViewReadings>& views);

/// Of finite elements, only a plate with holes in 3D is meshed again.
void put_on_cells(MeshedPart& part, const inverse::VolumeModel& first, const Setup& setup,
                  Cache& cache, const std::vector<ViewReadings>& views);

}  // namespace wallflux::study::steady
