#include "io/case/conditions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/case/coolant.hpp"
#include "io/table/table.hpp"

namespace wallflux::io {
namespace {

/// K. A wall colder than this is more likely given in Celsius than cryogenic.
constexpr double cryogenic = 150;

Range range_of(Quantity quantity) {
  return quantity == Quantity::flux ? Range{}
                                    : (quantity == Quantity::temperature ? positive : non_negative);
}

Property read_history_file(const Section& source, Quantity quantity, const TestSpan& span) {
  const Range range = range_of(quantity);
  const Table table(source, "file");
  const std::vector<double> values =
      source.has("column") ? table.column(source.text("column"), quantity) : table.column(quantity);
  const std::vector<double> times = table.column(Quantity::time);
  std::vector<Property::Row> rows;
  for (std::size_t row = 0; row < times.size(); ++row) {
    if (std::isnan(times[row]) || std::isnan(values[row])) {
      continue;
    }
    if (!rows.empty() && times[row] <= rows.back().first) {
      source.refuse("file",
                    fmt::format("{}: t = {:g} s is not later than the row before; give each "
                                "time once, in order",
                                table.where(row), times[row]));
    }
    if (values[row] < range.low) {
      source.refuse("file", fmt::format("{}: {:g} is below {:g}; check the column and its unit",
                                        table.where(row), values[row], range.low));
    }
    rows.emplace_back(times[row], values[row]);
  }
  if (rows.empty()) {
    source.refuse("file", "no row holds both a time and a value; check the column");
  }
  if (rows.front().first > span.start + span.step || rows.back().first < span.end - span.step) {
    source.warn(fmt::format(
        "{}: the history runs from {:g} s to {:g} s, and the test from {:g} s "
        "to {:g} s. Its end values are held.",
        source.where("file"), rows.front().first, rows.back().first, span.start, span.end));
  }
  return Property(std::move(rows));
}

Property read_history(const Section& table, const std::string& key, Quantity quantity,
                      const TestSpan& span) {
  if (table.kind(key) == Kind::table) {
    return read_history_file(table.section(key), quantity, span);
  }
  return table.property(key, range_of(quantity), Measure::plain,
                        quantity == Quantity::temperature ? Measure::temperature : Measure::plain);
}

bool names_map(const Section& table, const std::string& key) {
  return table.kind(key) == Kind::text ||
         (table.kind(key) == Kind::table && table.section(key).has("map"));
}

Samples read_map(const Section& table, const std::string& key, Quantity quantity,
                 const ValueScope& scope) {
  const bool bare = table.kind(key) == Kind::text;
  const Section source = bare ? table : table.section(key);
  const std::string file_key = bare ? key : "map";
  Samples map = read_samples(source, file_key, quantity, scope.dimension);
  // A steady study checks its maps as it places them, and names the point too.
  if (const double least = std::ranges::min(map.values); scope.span && least < 0) {
    source.refuse(file_key, fmt::format("it holds h = {:g}; h cannot be negative", least));
  }
  return map;
}

Formula parsed(const Section& field) {
  const std::string text = field.text("formula");
  try {
    return {text, {"x", "y", "z"}};
  } catch (const InputError& error) {
    field.refuse("formula", error.what());
  }
}

study::PositionFormula read_formula(const Section& field, Quantity quantity) {
  study::PositionFormula formula{parsed(field), field.length_unit()};
  if (quantity == Quantity::temperature) {
    const Unit unit = field.unit(Dimension::temperature);
    formula.scale = unit.scale;
    formula.shift = unit.shift;
  }
  return formula;
}

double read_number(const Section& table, const std::string& key, Quantity quantity) {
  if (quantity != Quantity::temperature) {
    return table.number(key, range_of(quantity));
  }
  const double temperature = table.temperature(key);
  if (temperature < cryogenic && table.unit(Dimension::temperature).shift == 0) {
    table.warn(
        table.where(key) +
        ": is in kelvin, and so cryogenic; if it is in Celsius, set temperature_unit = \"C\"");
  }
  return temperature;
}

/// A temperature that is required, and the same all over its surface.
study::Prescribed read_even_temperature(const Section& table, const std::string& key,
                                        const ValueScope& scope) {
  return scope.span ? read_history(table, key, Quantity::temperature, *scope.span)
                    : Property(table.temperature(key));
}

study::CoolantFlow read_coolant(const Section& surface, const ValueScope& scope,
                                const inverse::Passage& passage) {
  const Section table = surface.section("coolant");
  study::CoolantFlow coolant = scope.span ? read_transient_flow(table, scope.dimension, passage)
                                          : read_steady_flow(table, passage);
  const Kind fluid = surface.kind("fluid_temperature");
  const bool may_inherit = scope.span ? fluid != Kind::absent : fluid == Kind::number;
  if (table.has("inlet_temperature") || !may_inherit) {
    coolant.inlet_temperature = read_even_temperature(table, "inlet_temperature", scope);
  }
  return coolant;
}

}  // namespace

std::vector<SurfaceTable> surface_tables(const Section& root, const mesh::Geometry& geometry) {
  const Section all = root.section("surface");
  std::vector<SurfaceTable> tables;
  for (const std::string& key : all.keys()) {
    if (geometry.is_periodic(key)) {
      continue;
    }
    const auto row = std::ranges::find(geometry.rows, key, &mesh::HoleRow::name);
    if (row == geometry.rows.end()) {
      tables.push_back({key, key, all.section(key)});
      continue;
    }
    for (const std::string& wall : row->walls) {
      if (!all.has(wall)) {
        tables.push_back({wall, key, all.section(key)});
      }
    }
  }
  return tables;
}

study::Prescribed read_prescribed(const Section& table, const std::string& key, Quantity quantity,
                                  const ValueScope& scope) {
  if (!table.has(key)) {
    return {};
  }
  if ((!scope.span || quantity == Quantity::coefficient) && names_map(table, key)) {
    return read_map(table, key, quantity, scope);
  }
  if (scope.span) {
    return read_history(table, key, quantity, *scope.span);
  }
  if (table.kind(key) == Kind::table) {
    return read_formula(table.section(key), quantity);
  }
  return read_number(table, key, quantity);
}

study::Conditions read_conditions(const Section& table, const ValueScope& scope,
                                  const inverse::Passage& passage) {
  study::Conditions conditions;
  if (table.has("symmetry") && table.flag_or("symmetry", false)) {
    conditions.flux = 0.0;
    return conditions;
  }
  if (table.has("coolant")) {
    conditions.coolant = read_coolant(table, scope, passage);
  }
  conditions.temperature = read_prescribed(table, "temperature", Quantity::temperature, scope);
  conditions.flux = read_prescribed(table, "flux", Quantity::flux, scope);
  conditions.heater_flux = read_prescribed(table, "heater_flux", Quantity::flux, scope);
  if (table.has("heater_power")) {
    conditions.heater_power = table.number("heater_power", non_negative);
  }
  if (table.has("coating")) {
    conditions.coating_resistance = table.section("coating").number("resistance", {0, 1});
  }
  conditions.h = read_prescribed(table, "h", Quantity::coefficient, scope);
  conditions.fluid_temperature =
      read_prescribed(table, "fluid_temperature", Quantity::temperature, scope);
  if (table.has("emissivity")) {
    conditions.emissivity = table.number("emissivity", fraction);
    // A transient coolant warms along its path, so its inlet says little of the surroundings.
    const bool has_default = scope.span ? static_cast<bool>(conditions.fluid_temperature)
                                        : static_cast<bool>(conditions.fluid());
    if (table.has("surroundings_temperature") || !has_default) {
      conditions.surroundings_temperature =
          read_even_temperature(table, "surroundings_temperature", scope);
    }
  }
  if (table.has("unknown")) {
    conditions.unknown = table.choice("unknown", {"smooth", "uniform"}) == "uniform"
                             ? study::Unknown::uniform
                             : study::Unknown::smooth;
  }
  return conditions;
}

}  // namespace wallflux::io
