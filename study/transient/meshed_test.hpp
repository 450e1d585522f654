#pragma once

#include "study/transient/case.hpp"
#include "study/transient/outcome.hpp"

/// From a case to a problem on a mesh. Faults are InputErrors that name their key.
namespace wallflux::study::transient {

using Warnings = std::vector<std::string>;

struct MeshedTest {
  const TransientCase& test;
  fem::Problem problem;                           ///< A steady start is still to be fitted.
  std::vector<const TransientSurface*> surfaces;  ///< In the mesh's order.
  std::vector<inverse::transient::Wall> walls;    ///< The unknown surfaces.

  const fem::Elements& elements() const { return *problem.elements; }
  const mesh::VolumeMesh& mesh() const { return problem.elements->mesh; }
  /// Of a surface's coolant; zeros if it has none, or no hydraulic diameter.
  inverse::Passage passage(int surface) const;
  PointFinder finder() const { return PointFinder(mesh(), test.folding()); }
};

/// `test` must outlive the result.
MeshedTest mesh_test(const TransientCase& test, Warnings& warnings);

/// The same problem on elements twice as large. Its maps of h are integrated afresh, and changed by
/// the shares that turn the fine problem's into `h_pattern`. Elsewhere its pattern is NaN.
fem::Problem coarser_problem(const MeshedTest& fine, const Vector& h_pattern);

/// A map of h at a surface's slots, which keep its integral. `origin` is the table that holds it
/// as `h`.
Vector map_onto(const Samples& map, const MeshedTest& meshed, int surface, const Origin& origin,
                Warnings& warnings);

std::vector<MeshedSurface> describe_surfaces(const MeshedTest& meshed);

inline std::vector<double> as_list(const Vector& values) { return {values.begin(), values.end()}; }

}  // namespace wallflux::study::transient
