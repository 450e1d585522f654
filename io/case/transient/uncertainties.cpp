#include "io/case/materials.hpp"
#include "io/case/transient/sections.hpp"
#include "io/case/uncertainty.hpp"

namespace wallflux::io::transient {
namespace {

constexpr Measure kelvins = Measure::temperature_difference;

double peak(const study::Prescribed& value) {
  double greatest = value.map.empty() ? 0 : std::ranges::max(value.map.values);
  if (value.history) {
    for (const auto& [time, at_time] : value.history->rows()) {
      greatest = std::max(greatest, std::abs(at_time));
    }
  }
  return greatest;
}

class Reader {
 public:
  explicit Reader(bool inverse) : inverse_(inverse) {}

  /// For an input that may be off by a constant.
  void shift(const Section& table, const std::string& path, const std::string& key,
             Measure measure = kelvins, double value = 0) {
    if (!inverse_) {
      table.ignore(key + "_uncertainty", "no surface is unknown, so nothing is estimated");
    } else if (const auto uncertainty = read_uncertainty(table, key, measure, value)) {
      stated[path + "." + key] = *uncertainty;
    }
  }

  /// For an input that may be off by a factor; its uncertainty is that at `value`.
  void scale(const Section& table, const std::string& path, const std::string& key, double value) {
    if (!(value > 0)) {
      return;
    }
    shift(table, path, key, Measure::plain, value);
    if (const auto found = stated.find(path + "." + key);
        found != stated.end() && found->second.share(value) > 1) {
      table.refuse(key + "_uncertainty",
                   "is more than the input itself; give it in the input's unit, or as \"3%\"");
    }
  }

  void instrument(const Section& table, const std::string& path) {
    shift(table, path, "offset");
    shift(table, path, "gain", Measure::plain);
    shift(table, path, "pattern");
    shift(table, path, "position", Measure::length);
  }

  void surface(const Section& table, const study::TransientSurface& surface) {
    const std::string path = "surface." + surface.key();
    const study::Conditions& given = surface.conditions;
    const Section coolant = table.section("coolant");
    if (given.temperature) {
      shift(table, path, "temperature");
    } else if (given.fluid_temperature) {
      shift(table, path, "fluid_temperature");
    } else if (given.fluid()) {
      shift(coolant, path + ".coolant", "inlet_temperature");
    }
    if (given.coolant) {
      scale(coolant, path + ".coolant", "mass_flow", given.coolant->mass_flow);
    }
    const double h = surface.h_of_temperature ? peak(*surface.h_of_temperature) : peak(given.h);
    for (const auto& [key, value] :
         {std::pair("h", h), std::pair("heater_flux", peak(given.heater_flux)),
          std::pair("heater_power", given.heater_power.value_or(0))}) {
      scale(table, path, key, value);
      scale(table, path, std::string(key) + "_pattern", value);
    }
    scale(table, path, "flux", peak(given.flux));
    scale(table, path, "emissivity", given.emissivity.value_or(0));
    if (given.radiates()) {
      shift(table, path, "surroundings_temperature");
    }
    scale(table.section("coating"), path + ".coating", "resistance", given.coating_resistance);
  }

  study::Uncertainties stated;

 private:
  bool inverse_;
};

}  // namespace

study::Uncertainties read_uncertainties(const Section& root, const TransientCase& test,
                                        bool inverse) {
  Reader reader(inverse);
  for (const study::PointReadings& set : test.point_readings) {
    if (set.are_thermocouples()) {
      reader.instrument(root.section("sensors"), "sensors");
    } else {
      reader.instrument(root.section("surface").section(set.surface), "surface." + set.surface);
    }
  }
  if (!test.time_constants.empty()) {
    reader.scale(root.section("sensors"), "sensors", "time_constant",
                 std::ranges::max(test.time_constants));
  }
  for (const study::PartView& view : test.views) {
    reader.instrument(root.section("view").section(view.name), "view." + view.name);
  }
  reader.shift(root.section("initial"), "initial", "temperature");
  reader.shift(root.section("time"), "time", "start", Measure::plain);
  for_each_uncertain_number(root, test.materials,
                            [&](const auto&... number) { reader.scale(number...); });
  auto surface = test.surfaces.begin();
  for (const SurfaceTable& table : surface_tables(root, test.geometry)) {
    reader.surface(table.table, *surface++);
  }
  return reader.stated;
}

}  // namespace wallflux::io::transient
