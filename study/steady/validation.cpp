#include "study/steady/validation.hpp"

#include <algorithm>
#include <cmath>

#include "study/steady/model/engine_choice.hpp"
#include "study/wall/wall.hpp"

namespace wallflux::study::steady {
namespace {

bool gives(const Surface& surface, const std::string& key) {
  const Conditions& known = surface.conditions;
  return (key == "temperature" && known.temperature) || (key == "flux" && known.flux) ||
         (key == "heater_flux" && known.heater_flux) ||
         (key == "heater_power" && known.heater_power) || (key == "h" && known.h) ||
         (key == "emissivity" && known.emissivity) || (key == "measured" && surface.is_measured());
}

void check_conditions(const Setup& setup, const Surface& surface) {
  const Origin table = setup.origin_of(surface);
  const Conditions& known = surface.conditions;
  const auto forbid = [&](std::initializer_list<const char*> keys, const std::string& because) {
    for (const char* other : keys) {
      if (gives(surface, other)) {
        table.refuse(other, "cannot be given, because " + because + "; remove one of the two");
      }
    }
  };
  if (known.heater_flux) {
    forbid({"heater_power"}, "`heater_flux` gives the same heat");
  }
  if (surface.is_hidden()) {
    forbid({"temperature", "flux", "h", "measured"},
           "`unknown` makes this surface's condition the thing sought");
    if (!known.fluid()) {
      forbid({"heater_flux", "heater_power", "emissivity"},
             "without a fluid_temperature the whole flux is sought");
    }
  } else if (!surface.measured.flux.empty()) {
    forbid({"temperature", "flux", "h", "heater_flux", "heater_power", "emissivity"},
           "`measured` holds this surface's flux");
  } else if (known.temperature) {
    forbid({"flux", "h", "heater_flux", "heater_power", "emissivity", "measured"},
           "`temperature` fixes this surface");
  } else if (known.h && !known.fluid()) {
    table.refuse("h", "needs a fluid_temperature beside it");
  } else if (!known.h && known.fluid() && !known.radiates()) {
    table.refuse(known.fluid_temperature ? "fluid_temperature" : "coolant",
                 "needs `h` beside it, or unknown = \"smooth\" in a steady study");
  } else if (!known.flux && !known.heater_flux && !known.heater_power && !known.h &&
             !known.emissivity) {
    setup.origin.section("surface").refuse(
        surface.key(), surface.is_measured()
                           ? "has measured temperatures but no flux; add a column q, or give flux, "
                             "heater_flux, or h with fluid_temperature"
                           : "has no condition; give temperature, flux (0 if insulated), or h with "
                             "fluid_temperature");
  }
  if (known.radiates() && !known.surroundings_temperature && !known.fluid()) {
    table.refuse("emissivity", "needs a surroundings_temperature beside it");
  }
}

void check_coolant(const Setup& setup, const Surface& surface) {
  const auto coolant = steady_coolant(surface.conditions, passage_of(setup.geometry, surface.name));
  if (coolant && !(coolant->mass_flow > 0 && coolant->inlet_temperature > 0 &&
                   coolant->passage.flow_area > 0)) {
    setup.origin_of(surface).refuse(
        "coolant",
        "needs a mass flow, one inlet temperature, and the diameter and area of its passage");
  }
}

void check_setup(const Setup& setup) {
  const mesh::Geometry& geometry = setup.geometry;
  if (geometry.dimension < 2 || !(geometry.plate || geometry.tube || geometry.file)) {
    setup.origin.refuse("geometry",
                        "must be a plate, a tube or a file, in two or three dimensions");
  }
  validate_part(geometry, setup.materials, false, setup.origin);
  for (const Surface& surface : setup.surfaces) {
    check_conditions(setup, surface);
    check_coolant(setup, surface);
  }
}

void check_sensors(const SteadyCase& input) {
  const PointReadings& sensors = input.sensors;
  const auto complete = [&](const auto& row) { return row.size() == sensors.points.size(); };
  if (!std::ranges::all_of(sensors.temperatures, complete) ||
      (!sensors.points.empty() && (sensors.temperatures.empty() || !(sensors.noise > 0)))) {
    input.origin.refuse("sensors", "give one temperature for each point, and a positive noise");
  }
}

void check_views(const SteadyCase& input) {
  for (const PartView& view : input.views) {
    const Origin all = input.origin.section("view");
    if (!view.frames || input.geometry.dimension != 3) {
      all.refuse(view.name, "needs an image, and a part in three dimensions");
    }
    const Surface* namesake = input.find(view.name);
    if (view.name == "sensors" || (namesake != nullptr && namesake->is_measured())) {
      all.refuse(view.name, "other readings have this name; rename the view");
    }
  }
}

void check_dissertation(const SteadyCase& input) {
  const Origin inverse = input.origin.section("inverse");
  for (const Surface& surface : input.surfaces) {
    const bool nonlinear =
        surface.conditions.radiates() ||
        (surface.conditions.h && !input.materials.common.conductivity.is_constant());
    if ((surface.is_measured() && surface.measured.flux.empty()) ||
        (nonlinear && !surface.is_hidden()) || !input.views.empty() ||
        !input.sensors.points.empty()) {
      inverse.refuse(
          "formulation",
          "needs temperature and flux on every measured surface, and takes no sensors, no views, "
          "no radiation and no convection with k(T); remove this key to use the default");
    }
  }
}

bool has_drawn_caps(const mesh::Geometry& geometry) {
  return std::ranges::any_of(geometry.channels,
                             [](const mesh::Channel& channel) { return !channel.caps.empty(); });
}

void check_method(const SteadyCase& input) {
  const Method& method = input.method;
  const Origin inverse = input.origin.section("inverse");
  if (std::ranges::none_of(input.surfaces, &Surface::is_hidden)) {
    input.origin.refuse(
        "study",
        "no surface is sought; give a wall unknown = \"smooth\", or use study = \"forward\"");
  }
  if (std::ranges::none_of(input.surfaces, &Surface::is_measured) && input.views.empty() &&
      input.sensors.points.empty()) {
    input.origin.refuse("study",
                        "nothing was measured; give a surface `measured`, or add [sensors] or a "
                        "camera's [view.NAME]");
  }
  if (method.kind == Method::Kind::anchors && input.geometry.dimension != 2) {
    inverse.refuse("method", "anchors work in 2D only; use \"sinks\" or \"wall\"");
  }
  demanded_engine(input, method.uses_sinks() ? &method.sinks : nullptr);
  if (method.uses_sinks() && input.geometry.holes.empty() && input.geometry.channels.empty() &&
      !input.geometry.region) {
    inverse.refuse("method",
                   "sinks need a plate's holes, or a filled body with [[geometry.channel]]; for a "
                   "part as it is, use method = \"wall\"");
  }
  if (!method.uses_sinks() && has_drawn_caps(input.geometry)) {
    inverse.refuse("method",
                   "a filled body whose channels have caps has no walls to mesh; use method = "
                   "\"sinks\"");
  }
  for (const Surface& surface : input.surfaces) {
    if (surface.conditions.unknown == Unknown::uniform && !method.gives_bands()) {
      input.origin_of(surface).refuse(
          "unknown", "this method cannot hold a wall uniform; use \"smooth\", or the wall method");
    }
  }
  if (method.follows_dissertation()) {
    check_dissertation(input);
  }
}

}  // namespace

void validate(const ForwardCase& input) {
  if (input.geometry.has_sought_channels() || has_drawn_caps(input.geometry)) {
    input.origin.section("geometry")
        .refuse(input.geometry.region ? "detect" : "channel",
                "a search, and a channel's caps, belong to study = \"steady\"; a forward study "
                "needs each channel where it is, in a body whose faces are whole");
  }
  for (const Surface& surface : input.surfaces) {
    if (surface.is_hidden() || surface.is_measured()) {
      refuse_in_forward_study(input.origin_of(surface),
                              surface.is_measured() ? "measured" : "unknown");
    }
  }
  if (input.simulation) {
    for (const std::string& name : input.simulation->surfaces) {
      if (input.find(name) == nullptr) {
        input.origin.section("simulate")
            .refuse("surfaces", "there is no [surface." + name + "]; name surfaces of this case");
      }
      if (std::ranges::count(input.simulation->views, name, &PlannedView::name) > 0) {
        input.origin.section("simulate")
            .section("view")
            .refuse(name, "a simulated table has this name; rename the view");
      }
    }
  }
  check_setup(input);
}

void validate(const SteadyCase& input) {
  check_sensors(input);
  check_views(input);
  check_method(input);
  check_setup(input);
}

void refuse_in_forward_study(const Origin& surface, const std::string& key) {
  surface.refuse(key,
                 "belongs to study = \"steady\"; a forward study needs a known condition on every "
                 "surface");
}

}  // namespace wallflux::study::steady
