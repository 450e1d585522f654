#pragma once

#include <algorithm>

#include "inverse/transient/budget.hpp"
#include "study/conditions.hpp"
#include "study/materials.hpp"
#include "study/point_finder.hpp"
#include "study/point_readings.hpp"
#include "study/uncertainty.hpp"
#include "study/view/part_view.hpp"

/// A transient test before there is a mesh, in SI. Points have the dimension of the geometry, even
/// where a tube is solved as its section. Each part keeps its origin, for the faults that only the
/// mesh or the readings can show.
namespace wallflux::study {

struct TransientSurface {
  std::string name;
  /// Values may vary in time, and h may be a map instead. A coolant warms along its paths, and its
  /// passage gives Nusselt and Reynolds numbers.
  Conditions conditions;
  Origin origin{"surface." + name};
  std::string row;  ///< The row of holes whose table serves this wall, if one does.
  /// W/(m2 K), of the surface's temperature. It multiplies the conditions' h, which is then 1.
  std::optional<Property> h_of_temperature;

  /// Of its table.
  const std::string& key() const { return row.empty() ? name : row; }
  bool is_unknown() const { return conditions.unknown != Unknown::none; }
};

/// How unknown surfaces are estimated.
struct TransientEstimation {
  inverse::transient::Options options;
  std::optional<int> modes;  ///< Of each smooth wall; by default they follow from the mesh.
  Uncertainties uncertainties;
  int noise_runs = 0;  ///< Simulated repetitions of the test.
  Samples true_h;      ///< For those; by default the estimate.
};

struct TransientCase {
  Origin origin;
  mesh::Geometry geometry;
  mesh::VolumeMeshOptions mesh;  ///< Its skin depth follows from the material and the step.
  Materials materials;
  /// If absent, the start is the steady field that fits the first readings.
  std::optional<double> initial_temperature;
  fem::TimeGrid times;
  std::vector<TransientSurface> surfaces;  ///< One for each surface of the part, in any order.

  /// Fitted if a surface is unknown, and otherwise simulated. Thermocouples come first.
  std::vector<PointReadings> point_readings;
  std::vector<PartView> views;
  /// s, one for each thermocouple. If there are none, a lag that the readings show is fitted.
  std::vector<double> time_constants;
  bool fits_time_constants = false;
  TransientEstimation estimation;
  std::optional<double> simulated_interval;  ///< s between simulated readings; by default a step.
  std::uint64_t seed = 1;                    ///< Of all simulated noise.

  std::vector<Vec3> probes;
  std::vector<double> probe_times;  ///< For each probe, NaN for the whole test; or empty.
  int snapshots = 11;               ///< Times at which whole fields are kept.

  bool is_inverse() const { return std::ranges::any_of(surfaces, &TransientSurface::is_unknown); }
  Folding folding() const { return {geometry.dimension, geometry.tube && mesh.radial_axis}; }
  /// What the geometry tells of a surface's passage: a hole or a tube's bore, and otherwise zeros.
  inverse::Passage bore(const std::string& surface) const { return passage_of(geometry, surface); }
};

}  // namespace wallflux::study
