#include "mesh/solid_model.hpp"

#include "core/error.hpp"
#include "mesh/built_in_solids.hpp"

namespace wallflux::mesh {

SolidModel build_solid_model(const GmshSession& session, const Geometry& geometry) {
  if (geometry.file) {
    throw InputError(geometry.file->path.string() + ": geometry files cannot be read yet");
  }
  SolidModel model;
  session.run([&] { model = geometry.tube ? build_tube(*geometry.tube) : build_plate(geometry); });
  return model;
}

}  // namespace wallflux::mesh
