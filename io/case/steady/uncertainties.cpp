#include "io/case/steady/uncertainties.hpp"

#include <algorithm>

#include "io/case/conditions.hpp"
#include "io/case/materials.hpp"
#include "io/case/uncertainty.hpp"

namespace wallflux::io::steady {
namespace {

constexpr Measure kelvins = Measure::temperature_difference;
/// W/(m2 K): stands for an h that is not one number, in judging the size of its uncertainty.
constexpr double typical_h = 200;
/// The fit is linear in each error between its passes, which holds only for a modest share.
constexpr double greatest_conductivity_share = 0.25;

class Reader {
 public:
  explicit Reader(bool gives_bands) : gives_bands_(gives_bands) {}

  void read(const Section& table, const std::string& path, const std::string& key,
            Measure measure = Measure::plain, double value = 0) {
    auto uncertainty = read_uncertainty(table, key, measure, measure == kelvins ? 0 : value);
    if (!gives_bands_) {
      table.ignore(key + "_uncertainty",
                   "this method gives no bands, and takes every input as exact");
    } else if (uncertainty) {
      // A share of a temperature is of its number on the case's scale, as a sensor's tolerance is.
      const double zero = table.unit(Dimension::temperature).to_si(0);
      if (measure == kelvins && uncertainty->is_share && zero != 0) {
        if (!(value > 0)) {
          table.refuse(key + "_uncertainty",
                       "is a share of a temperature that has no single value; give it in degrees");
        }
        uncertainty = study::Uncertainty{uncertainty->absolute(value - zero)};
      }
      stated[path + "." + key] = *uncertainty;
    }
  }

  void read_thermometer(const Section& table, const std::string& path) {
    read(table, path, "offset", kelvins);
    read(table, path, "gain");
    read(table, path, "pattern", kelvins);
    read(table, path, "position", Measure::length);
  }

  void read_surface(const Section& table, const study::steady::Surface& surface) {
    const std::string path = "surface." + surface.key();
    const study::Conditions& known = surface.conditions;
    const auto with_pattern = [&](const std::string& key, double value) {
      read(table, path, key, Measure::plain, value);
      if (!surface.is_hidden()) {
        read(table, path, key + "_pattern", Measure::plain, value);
      }
    };
    if (known.unknown == study::Unknown::uniform) {
      read(table, path, "uniformity");
    }
    if (surface.is_measured()) {
      read_thermometer(table, path);
    }
    if (!surface.measured.flux.empty()) {
      with_pattern("flux", std::abs(surface.measured.flux.values.front()));
    } else if (known.flux) {
      with_pattern("flux", std::abs(known.flux.number()));
    }
    if (known.h) {
      with_pattern("h", known.h.number() > 0 ? known.h.number() : typical_h);
    }
    if (known.heater_flux) {
      with_pattern("heater_flux", known.heater_flux.number());
    }
    if (known.heater_power) {
      with_pattern("heater_power", 0);
    }
    if (known.temperature) {
      read(table, path, "temperature", kelvins, known.temperature.number());
    }
    if (known.fluid()) {
      read(table, path, "fluid_temperature", kelvins, known.fluid().number());
    }
    if (known.radiates()) {
      read(table, path, "emissivity");
      read(table, path, "surroundings_temperature", kelvins,
           known.surroundings_temperature.number());
    }
    if (table.has("coating")) {
      read(table.section("coating"), path + ".coating", "resistance");
    }
  }

  study::Uncertainties stated;

 private:
  bool gives_bands_;
};

}  // namespace

study::Uncertainties read_uncertainties(const Section& root, const study::SteadyCase& input) {
  Reader reader(input.method.gives_bands());
  for (const SurfaceTable& surface : surface_tables(root, input.geometry)) {
    reader.read_surface(surface.table, *input.find(surface.name));
  }
  for (const study::PartView& view : input.views) {
    reader.read_thermometer(root.section("view").section(view.name), "view." + view.name);
  }
  if (root.has("sensors")) {
    reader.read_thermometer(root.section("sensors"), "sensors");
  }
  for (const Section& hole : root.section("geometry").sections("hole")) {
    const std::string name = hole.text("name");
    const auto row = std::ranges::find(input.geometry.rows, name, &mesh::HoleRow::name);
    for (const std::string& wall :
         row == input.geometry.rows.end() ? std::vector{name} : row->walls) {
      reader.read(hole, "geometry.hole." + wall, "position", Measure::length);
      reader.read(hole, "geometry.hole." + wall, hole.has("width") ? "width" : "diameter",
                  Measure::length);
    }
  }
  for (const Section& channel : root.section("geometry").sections("channel")) {
    const std::string name = channel.text("name");
    const auto own = std::ranges::find(input.geometry.channels, name, &mesh::Channel::name);
    if (own->search > 0 && own->diameter_search == 0) {
      reader.read(channel, "geometry.channel." + name, "diameter", Measure::length);
    }
  }
  if (const auto& region = input.geometry.region; region && region->diameter_search == 0) {
    reader.read(root.section("geometry").section("detect"), "geometry.detect", "diameter",
                Measure::length);
  }

  for_each_uncertain_number(
      root, input.materials,
      [&](const Section& table, const std::string& path, const std::string& key, double value) {
        reader.read(table, path, key, Measure::plain, value);
        if (const auto found = reader.stated.find(path + "." + key);
            key == "conductivity" && found != reader.stated.end() &&
            found->second.share(value) > greatest_conductivity_share) {
          table.refuse("conductivity_uncertainty",
                       "must be at most a quarter of the conductivity; find a closer value first");
        }
      });
  if (const Section material = root.section("material");
      input.method.gives_bands() && !material.has("conductivity_uncertainty")) {
    material.number_or("conductivity_uncertainty", 0);  // Format 1 always has it in the settings.
  }
  return reader.stated;
}

}  // namespace wallflux::io::steady
