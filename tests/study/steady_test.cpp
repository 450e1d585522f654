#include <catch2/catch.hpp>
#include <cmath>

#include "study/steady/study.hpp"

using namespace wallflux;
using Catch::Contains;

namespace {

// A tube with insulated ends, heated outside and cooled inside, conducts along its radius alone.
constexpr mesh::Tube tube{.length = 0.02, .inner_diameter = 0.01, .outer_diameter = 0.02};
constexpr double conductivity = 15;
constexpr double inner_h = 800;
constexpr double coolant_temperature = 300;
constexpr double heater_flux = 2e4;
constexpr double heat_rate = heater_flux * pi * tube.outer_diameter * tube.length;

double exact_temperature(double radius) {
  const double inner_area = pi * tube.inner_diameter * tube.length;
  return coolant_temperature + heat_rate / (inner_h * inner_area) +
         heat_rate * std::log(2 * radius / tube.inner_diameter) /
             (2 * pi * conductivity * tube.length);
}

template <class Case>
Case heated_tube(const study::Conditions& inner) {
  Case input;
  input.geometry.tube = tube;
  input.mesh.refinement = 0.7;
  input.materials.common.conductivity = conductivity;
  input.surfaces = {
      {"inner", inner}, {"outer", {.heater_flux = heater_flux}}, {"ends", {.flux = 0.0}}};
  return input;
}

}  // namespace

TEST_CASE("a forward case built in memory gives a tube's closed form") {
  auto input = heated_tube<study::ForwardCase>({.h = inner_h,
                                                .fluid_temperature = coolant_temperature,
                                                .coolant = study::CoolantFlow{.mass_flow = 0.002}});
  input.output.probes.points = {{0.01, 0.007, 0}};
  Cache cache;
  const study::ForwardOutcome outcome = study::run(input, cache);

  const study::steady::SurfaceOutcome& inner = outcome.surfaces.at(0);
  REQUIRE(inner.name == "inner");
  CHECK(inner.heat_rate.value == Approx(heat_rate).epsilon(1e-3));
  CHECK(inner.mean_temperature == Approx(exact_temperature(0.005)).epsilon(0).margin(0.05));
  CHECK(outcome.probes.value().values.temperature.value.at(0) ==
        Approx(exact_temperature(0.007)).epsilon(0).margin(0.05));
  CHECK(inner.wall.value().nusselt.value().mean.value ==
        Approx(inner_h * tube.inner_diameter / inverse::air().conductivity(coolant_temperature)));
  CHECK(outcome.warnings.empty());
}

TEST_CASE("a steady case built in memory recovers a tube's h from its outer temperature") {
  auto input = heated_tube<study::SteadyCase>(
      {.fluid_temperature = coolant_temperature, .unknown = study::Unknown::uniform});
  input.method.kind = study::steady::Method::Kind::wall;
  input.uncertainties["surface.inner.fluid_temperature"] = {0.5};
  study::steady::Measurements& measured = input.surfaces[1].measured;
  measured.temperature_noise = 0.05;
  for (int station = 0; station < 10; ++station) {
    for (int line = 0; line < 24; ++line) {
      const double angle = line * pi / 12;
      measured.temperature.points.push_back(
          {0.001 + 0.002 * station, 0.01 * std::cos(angle), 0.01 * std::sin(angle)});
      measured.temperature.values.push_back(exact_temperature(0.01));
    }
  }
  Cache cache;
  const study::SteadyOutcome outcome = study::run(input, cache);

  const study::BandedValue& h = outcome.surfaces.at(0).mean_h;
  CHECK(h.value == Approx(inner_h).epsilon(2e-3));
  // The coolant's 0.5 K, of the 50 K between it and the wall, outweighs every other error.
  CHECK((h.high - h.low) / 2 == Approx(band_factor * 0.01 * inner_h).epsilon(0.05));
  CHECK(study::check(input).unknowns == outcome.discretisation.unknowns);
}

TEST_CASE("a steady case built in memory is refused by the name of its key") {
  CHECK_THROWS_WITH(study::check(heated_tube<study::ForwardCase>({.h = inner_h})),
                    Contains("surface.inner.h: needs a fluid_temperature"));
  CHECK_THROWS_WITH(
      study::check(heated_tube<study::ForwardCase>({.h = -1.0, .fluid_temperature = 300.0})),
      Contains("surface.inner.h: gives -1"));
  CHECK_THROWS_WITH(
      study::check(heated_tube<study::SteadyCase>({.unknown = study::Unknown::smooth})),
      Contains("nothing was measured"));
}
