#pragma once

#include <optional>
#include <string>
#include <vector>

#include "inverse/correlation/fluid.hpp"
#include "inverse/correlation/wall_values.hpp"
#include "io/case_file.hpp"
#include "io/result.hpp"

/// From T, q and h on a wall to what an engineer publishes: profiles, maps and Nusselt numbers.
namespace wallflux::cli {

/// The channel that a wall encloses. Zeros stand for what the geometry does not tell.
struct Passage {
  double hydraulic_diameter = 0;  ///< m; twice a slot's width normal to the flow.
  double flow_area = 0;           ///< m2; for a 2D slot its width, with mass flow per metre.
  double length = 0;              ///< m; 0 for a passage that runs normal to a 2D section.
};

struct Coolant {
  double mass_flow = 0;          ///< kg/s
  double inlet_temperature = 0;  ///< K
  bool bulk_reference = false;   ///< Refer Nu to the marched bulk temperature, not the inlet's.
  double friction_factor = 0;    ///< Darcy's; 0 for a smooth pipe.
  inverse::Fluid fluid;
  Passage passage;
};

struct WallOptions {
  std::optional<Coolant> coolant;
  std::vector<double> lines;  ///< rad round a hole
};

/// Reads `coolant` from a [surface.NAME] table and `lines` from [output]. The inlet temperature
/// defaults to the surface's `fluid_temperature`. If only the former is given, the study should
/// take it as the latter.
WallOptions read_wall_options(const io::Section& surface, const io::Section& output,
                              const Passage& passage);

struct WallValues {
  std::string name;
  std::vector<inverse::WallSide> sides;  ///< May be empty: then only means are reported.
  double fluid_temperature = missing;    ///< K, that h is referred to
  double heat_rate = missing;            ///< W; W/m in 2D
  double heat_rate_deviation = missing;
  double mean_h = missing;  ///< The area average of h.
  double mean_h_deviation = missing;
  double mean_temperature = missing;  ///< K; needed only if `sides` is empty.
};

/// Adds NAME-profile.csv, NAME-lines.csv, plots and the unrolled map. With a coolant it also adds
/// Re, Pr, Nu and the correlations, to those and to surfaces.NAME in the summary, and a headline.
/// The study itself reports the heat rate and the mean h.
void add_wall_findings(const WallValues& wall, const WallOptions& options, io::Result& result);

}  // namespace wallflux::cli
