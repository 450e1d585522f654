#pragma once

#include <string>
#include <vector>

namespace wallflux::inverse {

/// A quantity and its standard deviation at each place. Either may be empty if it is not known.
struct Uncertain {
  std::vector<double> value;
  std::vector<double> deviation;
};

/// A hole's whole wall on a grid of stations by lines, or one side of a 2D wall.
/// Values have one row of around.size() per station (one value in 2D), and NaN off the wall.
struct WallSide {
  std::string name;            ///< Such as "upstream"; empty if the wall has one side.
  std::vector<double> along;   ///< m from the inlet, rising with the flow; arc length in 2D.
  std::vector<double> around;  ///< rad from the upstream wall, rising in [0, 2 pi); empty in 2D.
  std::vector<double> area;    ///< m2 (m in 2D) that each value stands for; 0 off the wall.
  Uncertain temperature;       ///< K
  Uncertain flux;              ///< W/m2, out of the solid
  Uncertain coefficient;       ///< W/(m2 K), on the wall's fluid temperature
  /// Standard deviations of the area-weighted averages round each station. Where they are empty,
  /// errors are taken as fully correlated round the hole, which gives the widest band.
  std::vector<double> ring_flux_deviation;
  std::vector<double> ring_coefficient_deviation;
};

/// The area of each station.
std::vector<double> ring_areas(const WallSide& side);

/// The area-weighted average round each station. `ring_deviation` may be empty.
Uncertain ring_average(const WallSide& side, const Uncertain& quantity,
                       const std::vector<double>& ring_deviation = {});

/// The values at each station on the line at `angle`, interpolated round the hole.
Uncertain on_line(const WallSide& side, const Uncertain& quantity, double angle);

/// For each side, the heat that has left all the sides by each of its stations. Sides run beside
/// each other, and are matched by the share of their area that the flow has passed.
std::vector<std::vector<double>> heat_released(const std::vector<WallSide>& sides);

}  // namespace wallflux::inverse
