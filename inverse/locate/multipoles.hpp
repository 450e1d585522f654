#pragma once

#include "inverse/locate/filled_body.hpp"
#include "inverse/locate/passage.hpp"

namespace wallflux::inverse::locate {

/// u and the flux out of the solid at points of the walls: (points, columns).
struct WallValues {
  Matrix potential;
  Matrix flux;
};

/// A channel in the filled body as a few patterns of sources on a thin tube about its axis: Fourier
/// modes round it times Legendre polynomials along it. The same functions on the real wall weigh
/// the wall's condition, as in Galerkin's method. The numbers of both follow from the drawing, so
/// that all is smooth in the channel's place.
struct Multipoles {
  explicit Multipoles(const Placed& placed);

  /// What these sources give at the wall of `other` in free space, for each column of amplitudes.
  WallValues at_wall_of(const Multipoles& other, const bem::Boundary& boundary,
                        const Matrix& amplitudes) const;
  Index modes() const { return patterns.cols(); }

  std::vector<bem::Target> sources;
  Matrix patterns;  ///< (sources, modes). The first mode releases 1 W, and the others nothing.
  std::vector<bem::Target> wall;
  Matrix tests;     ///< (wall, modes)
  Vector stations;  ///< By wall point, from -1 at the inlet to 1 at the exit.
};

/// The potentials of the outer boundary at a channel's wall.
class WallLayers {
 public:
  WallLayers(const bem::Boundary& boundary, const Multipoles& poles)
      : potential_(bem::layers_at(boundary, poles.wall, bem::Response::potential)),
        flux_(bem::layers_at(boundary, poles.wall, bem::Response::flux)) {}

  WallValues operator()(const bem::Fields& fields) const {
    return {potential_.dipole * fields.potential - potential_.single * fields.flux,
            flux_.dipole * fields.potential - flux_.single * fields.flux};
  }

 private:
  bem::Layers potential_;
  bem::Layers flux_;
};

}  // namespace wallflux::inverse::locate
