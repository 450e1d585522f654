#pragma once

#include <string>
#include <vector>

#include "core/constants.hpp"
#include "mesh/geometry/geometry.hpp"
#include "mesh/geometry/gmsh_session.hpp"

namespace wallflux::mesh {

/// The entities of Gmsh's current model that make up a part.
struct SolidModel {
  struct Surface {
    std::string name;
    std::vector<int> faces;  ///< Tags of entities of dimension - 1.
  };

  int dimension = 3;
  /// Metres per unit of Gmsh's coordinates and sizes. OpenCASCADE's tolerances are absolute, so
  /// models are not built in metres.
  double unit = 1;
  std::vector<int> bodies;  ///< Tags of entities of the part's dimension.
  /// Each face of the boundary is in exactly one. A face that has no name is "face" and its number.
  std::vector<Surface> surfaces;
  /// The file brought elements for its bodies: take them as they are, and do not generate.
  bool meshed = false;
  std::vector<std::string> body_names;  ///< For each of `bodies`; several may have one name.
  /// If set, it makes the quadratic mesh up to a dimension, of a greatest size in Gmsh's units that
  /// the refinement divides. If it returns false, the model is left without a mesh.
  std::function<bool(const GmshSession&, int dimension, double size, double refinement)> mesher;
};

/// STL files and surface meshes have no geometry for Gmsh to mesh, so their boundary is divided
/// when the model is built.
struct FacetSizes {
  double largest = infinity;  ///< m
  double refinement = 1;      ///< Divides every size.
};

/// Builds or reads a part into the session's empty model, synchronised and ready to mesh. A plate
/// in 1D is a line along x, and one in 2D lies in the xy plane. Faults of a file are InputErrors.
/// For a file, call this inside with_confined_gmsh.
SolidModel build_solid_model(const GmshSession& session, const Geometry& geometry,
                             const FacetSizes& sizes = {});

}  // namespace wallflux::mesh
