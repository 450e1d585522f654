#pragma once

#include "fem/recovery.hpp"
#include "study/steady/results/solution.hpp"

namespace wallflux::study::steady {

/// The temperature and the flux inside a part that finite elements have solved. The solution must
/// outlive it.
class VolumeValues {
 public:
  explicit VolumeValues(const Solution& solution);

  /// T and the vector of flux at these points.
  std::vector<std::pair<double, Vec3>> at(const std::vector<Vec3>& points) const;
  /// Each body has its own points, since the flux jumps between them.
  InteriorField field() const;

 private:
  const inverse::VolumeModel& found_;
  const mesh::VolumeMesh& drawn_;
  Vector temperature_;
  fem::RecoveredGradient gradient_;
};

}  // namespace wallflux::study::steady
