#pragma once

#include "mesh/import/file_model.hpp"

namespace wallflux::mesh {

/// A name for each of the model's bodies: that of the choice that lists its number, else of its
/// physical group, else its label in the CAD file, else "solid" and its number. Names may repeat.
std::vector<std::string> body_names(const FileModel& model, const GeometryFile& file);

/// The pairs of bodies that share a face, as positions in `model.bodies`.
std::vector<std::array<int, 2>> touching_bodies(const FileModel& model);

}  // namespace wallflux::mesh
