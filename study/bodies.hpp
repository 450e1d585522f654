#pragma once

#include "study/materials.hpp"

/// The temperatures of a part's layers and bodies. Each list has one value for each time level, and
/// in a steady study just one.
namespace wallflux::study {

struct BodyOutcome {
  std::string name;
  double volume = 0;                     ///< m3; m2 in a plane, m in 1D
  std::vector<double> mean_temperature;  ///< K
  /// The hottest place at any time.
  double greatest_temperature = 0;
  Vec3 hottest_point;
  int hottest_level = 0;
};

/// Where two bodies touch.
struct InterfaceOutcome {
  std::array<std::string, 2> bodies;
  double area = 0;                                      ///< m2
  std::array<std::vector<double>, 2> mean_temperature;  ///< K, on each body's side.
  std::array<double, 2> least_temperature{infinity, infinity};
  std::array<double, 2> greatest_temperature{-infinity, -infinity};
};

struct BodiesOutcome {
  std::vector<BodyOutcome> bodies;
  std::vector<InterfaceOutcome> interfaces;
};

/// `levels` is (nodes, levels), in K.
BodiesOutcome read_bodies(const fem::Elements& elements, const Matrix& levels);

/// Warns of each table of a material that its bodies' temperatures go beyond by more than this
/// share of their range.
void warn_beyond_tables(const Materials& materials, const fem::Elements& elements,
                        const Matrix& levels, double allowed_share,
                        std::vector<std::string>& warnings);

}  // namespace wallflux::study
