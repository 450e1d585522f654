#include <catch2/catch.hpp>

#include "study/transient/study.hpp"

namespace wallflux::study {
namespace {

constexpr double length = 0.1;
constexpr double breadth = 0.03;
constexpr double thickness = 0.004;
constexpr double capacity = 4e6;
constexpr double duration = 20;

/// So good a conductor cools as one lump, at a rate that the integral of h sets.
TransientCase lump(int dimension, const Samples& map) {
  TransientCase test;
  test.geometry.dimension = dimension;
  test.geometry.plate = dimension == 2 ? mesh::Plate{{0, -thickness}, {length, 0}}
                                       : mesh::Plate{{0, 0, -thickness}, {length, breadth, 0}};
  test.mesh.size = 0.012;
  test.materials.common.conductivity = 1e7;
  test.materials.common.density = capacity / 500;
  test.materials.common.specific_heat = 500;
  test.initial_temperature = 400;
  test.times = {0, duration / 40, 40};
  test.surfaces = {{"top", {.h = map, .fluid_temperature = 300}},
                   {"bottom", {.flux = 0}},
                   {"sides", {.flux = 0}}};
  return test;
}

/// The mean of h that the fall of the temperature shows.
double mean_h(const TransientCase& test) {
  Cache cache;
  const TransientOutcome outcome = run(test, cache);
  CHECK(outcome.setup.warnings.empty());
  const double last = outcome.surfaces.at(0).temperature.value.back();
  return -std::log((last - 300) / 100) * capacity * thickness / duration;
}

/// At the centres of square cells.
Samples cells_of(int dimension, double cell, const std::function<double(double, double)>& h) {
  Samples map;
  for (int i = 0; (i + 0.5) * cell < length; ++i) {
    for (int j = 0; (j + 0.5) * cell < (dimension == 2 ? cell : breadth); ++j) {
      map.points.push_back({(i + 0.5) * cell, dimension == 2 ? 0 : (j + 0.5) * cell});
      map.values.push_back(h(map.points.back().x, map.points.back().y));
    }
  }
  return map;
}

TEST_CASE("A transient map of h keeps the heat of a step, and of a strip between the nodes") {
  const int dimension = GENERATE(2, 3);
  CAPTURE(dimension);
  const auto step = [](double x, double) { return x < 0.031 ? 2000 : 50; };
  CHECK(mean_h(lump(dimension, cells_of(dimension, 5e-4, step))) ==
        Approx(0.31 * 2000 + 0.69 * 50).epsilon(2e-3));
  const auto strip = [](double x, double) { return x > 0.0515 && x < 0.053 ? 3e4 : 0; };
  CHECK(mean_h(lump(dimension, cells_of(dimension, 5e-4, strip))) ==
        Approx(0.015 * 3e4).epsilon(5e-3));
}

TEST_CASE("A transient map of h keeps the heat of a jet's spot") {
  constexpr double radius = 0.0012;
  const auto jet = [](double x, double y) {
    return 2e5 * std::exp(-(square(x - 0.047) + square(y - 0.0128)) / square(radius));
  };
  CHECK(mean_h(lump(3, cells_of(3, 2.5e-4, jet))) ==
        Approx(2e5 * pi * square(radius) / (length * breadth)).epsilon(5e-3));
}

TEST_CASE("A transient map of h makes a step of two close rows, in a plane and about an axis") {
  Samples map;
  map.points = {{0, 0}, {0.031, 0}, {0.031001, 0}, {length, 0}};
  map.values = {2000, 2000, 50, 50};
  TransientCase test = lump(2, map);
  CHECK(mean_h(test) == Approx(0.31 * 2000 + 0.69 * 50).epsilon(1e-3));
  test.mesh.radial_axis = 0;
  CHECK(mean_h(test) == Approx(50 + square(0.31) * 1950).epsilon(1e-3));
}

}  // namespace
}  // namespace wallflux::study
