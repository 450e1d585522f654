#pragma once

#include "bem/influence.hpp"
#include "core/matrix.hpp"

namespace wallflux::bem {

/// A point source inside a body. Its strength is the heat that it releases, in W (W/m in 2D);
/// a sink's is negative.
struct Source {
  Vec3 point;
  int body = 0;
};

/// Solutions side by side, one to a column.
struct Fields {
  Matrix potential;  ///< (nodes, columns), W/m
  Matrix flux;       ///< (nodes, columns), W/m2, out of the solid
  /// (sources, columns). Finite elements have one row, for all the heat that is released.
  Matrix strengths;
  /// (nodes of the solid, columns): the potential of finite elements. Else it has no rows.
  Matrix interior;
};

/// What each source of unit strength gives at each target in free space: (targets, sources).
Matrix source_influence(const Boundary& boundary, const std::vector<Target>& targets,
                        Response response, const std::vector<Source>& sources);

/// values += influence times strengths. Sources that have no strength in any column cost nothing.
void add_sources(const Matrix& influence, const Matrix& strengths, Matrix& values);

/// S and D for a few targets: (targets, nodes).
struct Layers {
  Matrix single;
  Matrix dipole;
};
Layers layers_at(const Boundary& boundary, std::vector<Target> targets, Response response);

/// D u - S q + sources at the targets: (targets, columns). Inside a body this is the response
/// itself. Within a small fraction of an element from the boundary, the jumps between elements
/// disturb the flux; bem/interior.hpp mends that.
Matrix evaluate(const Boundary& boundary, const std::vector<Target>& targets, Response response,
                const std::vector<Source>& sources, const Fields& fields);

}  // namespace wallflux::bem
