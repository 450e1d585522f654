#pragma once

#include <complex>

#include "core/matrix.hpp"
#include "core/random.hpp"
#include "tests/cli/steady/cases.hpp"

/// A disc in hot gas, cooled by round channels, solved by Laurent series. That owes nothing to the
/// program's elements or sinks. Lengths are in mm.
namespace wallflux::test {

using Place = std::complex<double>;

struct Bore {
  Place centre;
  double h = 2000;
  double diameter = 5;
};

class Disc {
 public:
  static constexpr double radius = 20;
  static constexpr double noise = 0.05;

  explicit Disc(std::vector<Bore> bores) : bores_(std::move(bores)) {
    constexpr int points = 128;
    const Index count = terms({radius, 0}).size();
    Matrix rows((std::ssize(bores_) + 1) * points, count);
    Vector fluid(rows.rows());
    Index row = 0;
    // T + (k / h) dT/dn = the fluid's temperature, with n out of the solid.
    const auto add_circle = [&](Place centre, double size, double outwards, double h, double t) {
      for (int i = 0; i < points; ++i, ++row) {
        const Place spoke = std::polar(1.0, 2 * pi * i / points);
        const Place at = centre + size * spoke;
        const Place step = 1e-4 * outwards * spoke;
        const double biot = h / 15e3;  // per mm
        rows.row(row) = biot * terms(at) + (terms(at + step) - terms(at - step)) / 2e-4;
        fluid[row] = biot * t;
      }
    };
    add_circle(0, radius, 1, 400, 500);
    for (const Bore& bore : bores_) {
      add_circle(bore.centre, bore.diameter / 2, -1, bore.h, 300);
    }
    coefficients_ = least_squares(rows, fluid);
  }

  double temperature(Place at) const { return terms(at).dot(coefficients_); }

  /// A table of noisy temperatures round the rim; at each of `levels` of z, if there are any.
  std::string readings(int count = 360, const std::vector<double>& levels = {}) const {
    Random random(5);
    std::string table = levels.empty() ? "x,y,T\n" : "x,y,z,T\n";
    for (int i = 0; i < count; ++i) {
      const Place at = std::polar(radius, 2 * pi * (i + 0.5) / count);
      const double exact = temperature(at);
      for (const double z : levels.empty() ? std::vector{0.0} : levels) {
        table += fmt::format("{},{},{}{}\n", at.real(), at.imag(),
                             levels.empty() ? "" : fmt::format("{},", z),
                             exact + noise * random.normal());
      }
    }
    return table;
  }

 private:
  Vector terms(Place at) const {
    std::vector<double> values{1};
    const auto add_powers = [&](Place base, int count) {
      Place power = 1;
      for (int m = 0; m < count; ++m) {
        power *= base;
        values.insert(values.end(), {power.real(), power.imag()});
      }
    };
    add_powers(at / radius, 40);
    for (const Bore& bore : bores_) {
      values.push_back(std::log(std::abs(at - bore.centre)));
      add_powers(bore.diameter / 2 / (at - bore.centre), 10);
    }
    return Vector::Map(values.data(), std::ssize(values));
  }

  std::vector<Bore> bores_;
  Vector coefficients_;
};

/// The filled disc, with no channels yet. The rim's table comes last, to be continued.
inline const std::string disc_case = R"(
format = 1
study = "steady"
length_unit = "mm"
material.conductivity = 15
[geometry]
file = "disc.geo"
[surface.rim]
h = 400
fluid_temperature = 500
)";
inline const std::string rim_readings = "measured = \"rim.csv\"\ntemperature_noise = 0.05\n";

inline void write_disc(const Scratch& scratch, const Disc& disc) {
  scratch.write("disc.geo",
                "SetFactory(\"OpenCASCADE\");\nDisk(1) = {0, 0, 0, 20};\n"
                "Physical Curve(\"rim\") = {1};\nPhysical Surface(\"metal\") = {1};\n");
  scratch.write("rim.csv", disc.readings());
}

inline std::string cooled_wall(const std::string& name) {
  return fmt::format("[surface.{}]\nunknown = \"uniform\"\nfluid_temperature = 300\n", name);
}

inline std::string drawn_channel(const std::string& name, Place centre, const std::string& keys) {
  return fmt::format(
             "[[geometry.channel]]\nname = \"{}\"\ncentreline = [[{}, {}]]\n"
             "diameter = 5\n{}\n",
             name, centre.real(), centre.imag(), keys) +
         cooled_wall(name);
}

/// A point of a list in the summary, in mm.
inline std::vector<double> point_of(const Run& run, const std::string& key, int index = 0) {
  std::vector<double> point = run.summary.numbers(fmt::format("surfaces/{}/{}", key, index));
  for (double& coordinate : point) {
    coordinate *= 1000;
  }
  return point;
}

inline Place place_of(const Run& run, const std::string& key, int index = 0) {
  const std::vector<double> point = point_of(run, key, index);
  return {point[0], point[1]};
}

/// How far the truth lies from a channel's centre, as a multiple of its 95% region.
inline double region_score(const Run& run, const std::string& name, Place truth, int index = 0) {
  const Place miss = truth - place_of(run, name + "/centreline", index);
  return std::hypot((miss / place_of(run, name + "/region_major", index)).real(),
                    (miss / place_of(run, name + "/region_minor", index)).real());
}

}  // namespace wallflux::test
