#pragma once

#include <optional>

#include "fem/coolant.hpp"
#include "fem/solid.hpp"

/// Transient conduction: rho c dT/dt = div(k grad T) + source.
namespace wallflux::fem {

/// One surface's condition; each Property is a history in time. Unless `temperature` is given, the
/// flux out of the solid is
///   q = h (T - fluid) + flux - heater_flux + emissivity sigma (T^4 - surroundings^4).
/// Under a coating, T there is that of its outside: the solid's, less `coating` q.
struct Condition {
  std::optional<Property> temperature;
  Property h;
  /// Absent only where h is nil. With a coolant, this is its temperature at the inlet.
  std::optional<Property> fluid_temperature;
  Property flux;
  Property heater_flux;
  double emissivity = 0;
  Property surroundings_temperature;
  std::shared_ptr<const CoolantNetwork> coolant;
  double capacity_rate = 0;  ///< The coolant's m cp, in W/K.
  double coating = 0;        ///< m2 K/W, of a layer that stores no heat.
  /// Of the surface's temperature, as in boiling. It multiplies h.
  std::optional<Property> h_of_temperature;
};

/// Equal steps; step n runs from level n to level n + 1.
struct TimeGrid {
  double start = 0;
  double step = 1;
  int steps = 1;

  double time(double level) const { return start + level * step; }
  double end() const { return time(steps); }
  int levels() const { return steps + 1; }
};

struct Problem {
  std::shared_ptr<const Elements> elements;
  Solid solid;
  std::vector<Condition> conditions;  ///< One for each surface.
  /// Multiplies each condition's h, slot by slot. Empty stands for 1.
  Vector h_pattern;
  /// (slots, steps): further flux to the fluid in W/m2, constant over each step. May be empty.
  Matrix convected;
  Vector initial;  ///< K at the nodes
  TimeGrid times;
  Vector heater_pattern;  ///< As `h_pattern`, for the heaters' flux.
};

/// The boundary at one instant, slot by slot. Where the temperature is imposed, all are nil.
struct BoundaryState {
  Vector h;
  Vector fluid;      ///< K; NaN where there is none.
  Vector convected;  ///< The flux that the fluid takes.
  Vector flux;       ///< All that leaves the solid.
  /// d flux / dT of the solid, at a fixed fluid temperature. Where h falls so steeply with
  /// temperature that this would be negative, it is nil.
  Vector slope;
  Vector temperature;  ///< K, outside any coating; also where it is imposed.
};

/// `level` may be fractional. `convected` is that flux at the instant, or empty.
BoundaryState boundary_state(const Problem& problem, const Vector& temperature, double level,
                             const Vector& convected);

/// The resistance of the coating at each slot.
Vector coatings(const Problem& problem);

/// Problem::convected in one step; and at any level, taking each step's value as its middle's.
Vector convected_in_step(const Problem& problem, int step);
Vector convected_at(const Problem& problem, double level);

/// Interpolates between the columns of `history` at a fractional column; the ends are held.
Vector at_level(const Matrix& history, double level);

}  // namespace wallflux::fem
