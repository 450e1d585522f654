#pragma once

#include "bem/conduction.hpp"
#include "mesh/channel/leeway.hpp"

namespace wallflux::inverse::locate {

/// A channel that is sought, or one that stays put beside those that are.
struct Passage {
  mesh::Leeway leeway;
  bem::Law law;  ///< Of its wall, but for the h or the flux that is sought.
  bool has_fluid = false;
  bool uniform = false;
};

/// One channel in one place.
struct Placed {
  const Passage* passage = nullptr;
  std::vector<double> moves;  ///< Of its leeway.

  mesh::Channel channel() const { return passage->leeway.moved(moves); }
  double diameter() const { return passage->leeway.drawn().diameter; }
};
using Layout = std::vector<Placed>;

/// The space that a channel takes.
struct Occupied {
  std::vector<Vec3> axis;
  double radius = 0;

  explicit Occupied(const mesh::Channel& channel)
      : axis(mesh::axis_of(channel)), radius(channel.diameter / 2) {}
  explicit Occupied(const bem::Target& sensor) : axis{sensor.point} {}
};

/// How far a channel reaches into the faces round it or into the others, in its own diameters.
/// Zero if it leaves a wall thick enough to mesh.
double intrusion(const Passage& passage, const Occupied& own, const std::vector<Occupied>& others);

/// The greatest intrusion of any, with the sensors as obstacles too.
double intrusion(const Layout& layout, const std::vector<bem::Target>& sensors);

/// Channels that could change places without changing the fit are given to the nearest drawings.
/// Returns the former place in the layout of each.
std::vector<std::size_t> match_to_drawings(Layout& layout);

/// The greatest difference between the moves of two layouts, in diameters.
double difference(const Layout& one, const Layout& other);

/// P_0 to P_(count - 1) at x.
Vector legendre(Index count, double x);

/// The upper edge of a band on h, in W/(m2 K), below which a channel counts as blocked: a tenth of
/// the median h of the others, or what still air gives.
double blocked_coefficient(std::vector<double> others);

}  // namespace wallflux::inverse::locate
