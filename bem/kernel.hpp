#pragma once

#include <span>

#include "bem/boundary.hpp"

namespace wallflux::bem {

/// What is wanted at a target: the potential, or the flux -du/ds along a direction s.
enum class Response { potential, flux };

/// G = 1 / (4 pi r) in 3D and ln(length / r) / (2 pi) in 2D. A length beyond the body's extent
/// keeps the 2D single layer invertible.
struct Kernel {
  int dimension = 3;
  Response response = Response::potential;
  double length = 1;

  static Kernel of(const Boundary& boundary, Response response) {
    return {boundary.mesh().dimension, response, 2 * boundary.extent()};
  }
};

/// Targets are handled in groups of this many: a multiple of every vector width in use.
inline constexpr int group_size = 8;

/// Coordinates x, y, z and directions x, y, z of targets, `stride` apart.
struct TargetBlock {
  const double* values = nullptr;
  long stride = 0;
  int count = 0;  ///< A multiple of group_size.
};

/// Sums a quadrature rule for many targets at once, with the widest vectors that the processor
/// has. Writes S and D of basis function i and target t to single and dipole [i * stride + t].
void sum_rule(const Kernel& kernel, std::span<const SourcePoint> rule, int basis_size,
              TargetBlock targets, double* single, double* dipole, long stride);

/// G, and -dG/dn at the source, or the flux of each; `offset` runs from the target to the source.
struct KernelValue {
  double single = 0;
  double dipole = 0;
};
KernelValue evaluate_kernel(const Kernel& kernel, const Vec3& offset, const Vec3& normal,
                            const Vec3& direction);

/// The instruction set that sum_rule uses on this processor.
const char* vector_instructions();

}  // namespace wallflux::bem
