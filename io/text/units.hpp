#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace wallflux::io {

enum class Dimension { length, time, temperature, flux, coefficient };

/// SI value = (value + shift) * scale.
struct Unit {
  std::string_view name;
  Dimension dimension = Dimension::length;
  double scale = 1;
  double shift = 0;

  double to_si(double value) const { return (value + shift) * scale; }
  double from_si(double value) const { return value / scale - shift; }
};

/// A unit in any usual spelling: "°C", "degC", "W/m²", "W m^-2", "kW/(m^2*K)".
std::optional<Unit> find_unit(std::string_view spelling);
Unit si_unit(Dimension dimension);
/// "m, cm, mm, ...", for messages.
std::string unit_names(Dimension dimension);

}  // namespace wallflux::io
