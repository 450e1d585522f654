#pragma once

#include <vector>

#include "mesh/surface/surface_mesh.hpp"

namespace wallflux::mesh {

/// Facets that stand for narrow faces, such as a fillet, a chamfer, or several fillets that meet.
/// A file of facets does not tell these apart, so they are found by how sharply they bend.
struct NarrowBand {
  std::vector<int> elements;  ///< In ascending order. Their faces have one name.
  double width = 0;
  double area = 0;
  /// The band bends more sharply than this across its width, and the faces beside it less.
  double curvature = 0;
};

/// None unless the surface, which is closed and oriented, is of flat triangles.
std::vector<NarrowBand> find_narrow_bands(const SurfaceMesh& surface);

/// The band of each element; -1 if it is in none.
std::vector<int> bands_of_elements(const SurfaceMesh& surface,
                                   const std::vector<NarrowBand>& bands);

}  // namespace wallflux::mesh
