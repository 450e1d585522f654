#include <catch2/catch.hpp>

#include "core/error.hpp"
#include "core/random.hpp"
#include "study/transient/study.hpp"
#include "tests/support/insulated_slab.hpp"

namespace wallflux::study {
namespace {

constexpr test::InsulatedSlab slab;
constexpr double true_h = 900;
constexpr double initial = 400;
constexpr double fluid = 300;

double exact(double depth, double time) {
  return fluid + (initial - fluid) * slab.quench(depth, time, true_h);
}

/// A steel plate in one dimension, quenched on top and insulated below.
TransientCase quench() {
  TransientCase test;
  test.geometry.dimension = 1;
  test.geometry.plate = mesh::Plate{{0}, {slab.thickness}};
  test.materials.common.conductivity = slab.conductivity;
  test.materials.common.density = 7500;
  test.materials.common.specific_heat = slab.capacity / 7500;
  test.initial_temperature = initial;
  test.times = {0, 0.25, 120};
  test.surfaces = {{"top", {.h = true_h, .fluid_temperature = fluid}}, {"bottom", {.flux = 0}}};
  return test;
}

/// The same with h unknown, and a noisy thermocouple at half the depth.
TransientCase measured_quench() {
  TransientCase test = quench();
  test.surfaces[0].conditions = {.fluid_temperature = fluid, .unknown = Unknown::uniform};
  PointReadings sensor{.names = {"TC"}, .points = {{slab.thickness / 2}}, .noise = 0.1};
  Random random(3);
  for (int level = 0; level < test.times.levels(); ++level) {
    const double time = test.times.time(level);
    sensor.times.push_back(time);
    sensor.temperatures.push_back({exact(slab.thickness / 2, time) + 0.1 * random.normal()});
  }
  test.point_readings = {sensor};
  return test;
}

const transient::SurfaceMeans& top_of(const TransientOutcome& outcome) {
  const auto& surfaces = outcome.setup.surfaces;
  return outcome.surfaces.at(std::ranges::find(surfaces, "top", &transient::MeshedSurface::name) -
                             surfaces.begin());
}

TEST_CASE("A transient case in memory follows the series for a quenched slab") {
  TransientCase test = quench();
  test.probes = {{0}, {slab.thickness}};
  test.probe_times = {20, 10};
  Cache cache;
  const TransientOutcome outcome = run(test, cache);
  CHECK(outcome.setup.warnings.empty());
  CHECK(outcome.probes.temperature.value[0] == Approx(exact(slab.thickness, 20)).margin(0.01));
  CHECK(outcome.probes.temperature.value[1] == Approx(exact(0, 10)).margin(0.01));
  CHECK(outcome.probes.flux.value[1] == Approx(true_h * (exact(0, 10) - fluid)).epsilon(1e-3));
  CHECK(top_of(outcome).temperature.value.back() == Approx(exact(0, 30)).margin(0.01));
  CHECK_FALSE(top_of(outcome).h.has_band());
}

TEST_CASE("A transient case in memory recovers h, and a stated uncertainty widens its band") {
  TransientCase test = measured_quench();
  Cache cache;
  const BandedValue h = top_of(run(test, cache)).h;
  CHECK(h.value == Approx(true_h).epsilon(0.003));
  CHECK(h.low < true_h);
  CHECK(h.high > true_h);

  // A factor common to k, rho c and h leaves every temperature as it is.
  // At best the readings fix their ratio, and that factor is the mean of two independent errors.
  test.estimation.uncertainties = {{"material.conductivity", {0.02, true}},
                                   {"material.density", {150}}};
  const BandedValue wider = top_of(run(test, cache)).h;
  REQUIRE(wider.budget.size() == 4);
  CHECK(total_deviation(wider.budget) > 0.02 * true_h / std::sqrt(2));
  CHECK(total_deviation(wider.budget) < 0.02 * true_h * 1.1);
  CHECK(wider.high - wider.low > 5 * (h.high - h.low));
}

TEST_CASE("A faulty transient case in memory is refused by its key") {
  TransientCase test = measured_quench();
  CHECK(check(test).setup.sensor_groups.at(0).count == 1);
  std::string key;
  SECTION("a sensor outside") {
    test.point_readings[0].points[0].x = 1;
    key = "sensors.position.TC";
  }
  SECTION("a reading short") {
    test.point_readings[0].temperatures.pop_back();
    key = "sensors.file";
  }
  SECTION("no fluid") {
    test.surfaces[0].conditions.fluid_temperature = {};
    key = "surface.top.fluid_temperature";
  }
  SECTION("a surface without a condition") {
    test.surfaces.pop_back();
    key = "surface.bottom";
  }
  SECTION("no density") {
    test.materials.common.density = 0;
    key = "material.density";
  }
  CHECK_THROWS_AS(check(test), InputError);
  CHECK_THROWS_WITH(check(test), Catch::StartsWith(key + ": "));
}

}  // namespace
}  // namespace wallflux::study
