#include "study/transient/validation.hpp"

#include <fmt/format.h>

namespace wallflux::study::transient {
namespace {

void validate_points(const PointReadings& set, bool first, bool inverse) {
  if (set.are_thermocouples() && (!first || set.names.size() != set.points.size())) {
    set.origin.refuse("position", "give all thermocouples as the first readings, each with a name");
  }
  const bool complete = !set.times.empty() && set.temperatures.size() == set.times.size() &&
                        std::ranges::all_of(set.temperatures, [&](const auto& row) {
                          return row.size() == set.points.size();
                        });
  if (inverse && !complete) {
    set.origin.refuse(set.are_thermocouples() ? "file" : "measured",
                      fmt::format("it has {} times and {} points; give a temperature for each "
                                  "point at each time",
                                  set.times.size(), set.points.size()));
  }
}

void validate_view(const PartView& view, const TransientCase& test) {
  if (test.geometry.dimension != 3 || test.folding().folded) {
    view.origin.refuse("markers", "frames are mapped onto a part in three dimensions only");
  }
  if (test.is_inverse() && (!view.frames || view.frames->count() != std::ssize(view.times))) {
    view.origin.refuse("frames",
                       fmt::format("give one frame for each of the {} times", view.times.size()));
  }
}

void validate_surface(const TransientSurface& surface, const TransientCase& test) {
  using inverse::transient::Method;
  const Conditions& given = surface.conditions;
  for (const auto& [key, value] :
       {std::pair("temperature", &given.temperature), std::pair("flux", &given.flux),
        std::pair("heater_flux", &given.heater_flux), std::pair("h", &given.h),
        std::pair("fluid_temperature", &given.fluid()),
        std::pair("surroundings_temperature", &given.surroundings_temperature)}) {
    if (value->formula || (!value->map.empty() && value != &given.h)) {
      surface.origin.refuse(key,
                            "in a transient study only h varies over a surface, as a map; give a "
                            "number or a history");
    }
  }
  const Method method = test.estimation.options.method;
  const bool fits_h = method == Method::coefficient || method == Method::local_update ||
                      method == Method::boiling_curve;
  if (!given.fluid() && (given.h || given.coolant || (surface.is_unknown() && fits_h))) {
    surface.origin.refuse("fluid_temperature", "h refers to it; give it");
  }
  if (given.heater_power && given.heater_flux) {
    surface.origin.refuse("heater_power", "the surface has a heater_flux too; keep one");
  }
  if (given.radiates() && !given.surroundings_temperature && !given.fluid()) {
    surface.origin.refuse("surroundings_temperature", "the surface radiates to it; give it");
  }
  if (surface.is_unknown() && (given.temperature || given.h || given.flux)) {
    surface.origin.refuse("unknown", "the surface has a temperature, h or flux too; keep one");
  }
}

}  // namespace

void validate(const TransientCase& test) {
  validate_part(test.geometry, test.materials, true, test.origin);
  if (!(test.times.step > 0) || test.times.steps < 1) {
    test.origin.section("time").refuse(
        "step", fmt::format("there are {} steps of {:g} s; make both positive", test.times.steps,
                            test.times.step));
  }
  if (!test.is_inverse() && !test.initial_temperature) {
    test.origin.section("initial").refuse("temperature",
                                          "a run without an unknown surface needs it; give it");
  }
  if (test.is_inverse() && test.point_readings.empty() && test.views.empty()) {
    test.origin.refuse("sensors", "an unknown surface needs readings; give points or a view");
  }
  if (!test.probe_times.empty() && test.probe_times.size() != test.probes.size()) {
    test.origin.section("output").refuse("probes", "give a time for every probe, or for none");
  }
  for (const PointReadings& set : test.point_readings) {
    validate_points(set, &set == &test.point_readings.front(), test.is_inverse());
  }
  const std::size_t thermocouples =
      test.point_readings.empty() ? 0 : test.point_readings[0].names.size();
  if (test.fits_time_constants
          ? thermocouples == 0
          : !test.time_constants.empty() && test.time_constants.size() != thermocouples) {
    test.origin.section("sensors").refuse("time_constant", "give one for each thermocouple");
  }
  for (const PartView& view : test.views) {
    validate_view(view, test);
  }
  for (const TransientSurface& surface : test.surfaces) {
    validate_surface(surface, test);
  }
}

}  // namespace wallflux::study::transient
