#include "cli/coolant_keys.hpp"

#include "cli/wall_findings.hpp"

namespace wallflux::cli {
namespace {

Passage read_passage(const io::Section& table, Passage passage) {
  if (passage.hydraulic_diameter == 0 || table.has("hydraulic_diameter")) {
    passage.hydraulic_diameter = table.length("hydraulic_diameter");
  }
  const double round_area = pi / 4 * square(passage.hydraulic_diameter);
  const double area_unit = square(table.length_unit());
  if (table.has("flow_area")) {
    passage.flow_area = table.number("flow_area", io::positive);
    // No section has less area than the circle of its hydraulic diameter.
    if (passage.flow_area < 0.95 * round_area ||
        (area_unit < 1 && passage.flow_area * area_unit > 0.95 * round_area)) {
      table.refuse("flow_area", "does not suit the hydraulic diameter; give it in m2");
    }
  } else if (passage.flow_area == 0) {
    passage.flow_area = round_area;
  }
  return passage;
}

Coolant read_coolant(const io::Section& surface, const Passage& passage) {
  const io::Section table = surface.section("coolant");
  Coolant coolant;
  coolant.mass_flow = table.number("mass_flow", io::positive);
  const bool inherits =
      !table.has("inlet_temperature") && surface.kind("fluid_temperature") == io::Kind::number;
  coolant.inlet_temperature =
      inherits ? surface.temperature("fluid_temperature") : table.temperature("inlet_temperature");
  coolant.bulk_reference = table.choice("reference", {"inlet", "bulk"}, "inlet") == "bulk";
  if (coolant.bulk_reference && passage.length == 0) {
    table.refuse("reference",
                 "the bulk temperature is marched only along a hole or a slot; use \"inlet\", with "
                 "the coolant's temperature at this wall");
  }
  if (table.has("friction_factor")) {
    coolant.friction_factor = table.number("friction_factor", {0, 1, true});
  }
  coolant.fluid = read_fluid(table);
  coolant.passage = read_passage(table, passage);
  return coolant;
}

}  // namespace

inverse::Fluid read_fluid(const io::Section& coolant) {
  inverse::Fluid fluid = inverse::air();
  const auto read = [&coolant](const char* key, Property& property) {
    if (coolant.has(key)) {
      property = coolant.property(key);
    }
  };
  read("specific_heat", fluid.specific_heat);
  read("viscosity", fluid.viscosity);
  read("conductivity", fluid.conductivity);
  return fluid;
}

WallOptions read_wall_options(const io::Section& surface, const io::Section& output,
                              const Passage& passage) {
  WallOptions options;
  options.lines = output.has("lines") ? output.numbers("lines", {}, io::Measure::angle)
                                      : std::vector<double>{0, pi / 2, pi, 3 * pi / 2};
  if (surface.has("coolant")) {
    options.coolant = read_coolant(surface, passage);
  }
  return options;
}

}  // namespace wallflux::cli
