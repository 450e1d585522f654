#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/units.hpp"

namespace wallflux::io {

/// What a column holds. This settles its usual names and the units that it may carry.
enum class Quantity { plain, x, y, z, time, temperature, flux, coefficient };

inline constexpr std::array<Quantity, 3> axes = {Quantity::x, Quantity::y, Quantity::z};
inline constexpr std::array<Quantity, 7> named_quantities = {
    Quantity::x,           Quantity::y,    Quantity::z,          Quantity::time,
    Quantity::temperature, Quantity::flux, Quantity::coefficient};

/// Its key under `columns`, and under `units`, in a case file.
std::string column_key(Quantity quantity);
std::string unit_key(Quantity quantity);
/// Not for `plain`.
Dimension dimension_of(Quantity quantity);

/// Lower case without spaces or punctuation, so that "Wall-Temperature" is "wall temperature".
std::string folded(std::string_view name);

/// How well a name fits: 0 not at all, 1 a usual name, 2 a usual name that says "wall".
/// "t" and "T" fit both time and temperature.
int name_rank(std::string_view name, Quantity quantity);
bool is_usual_name(std::string_view name);
bool is_axis_name(std::string_view name);

}  // namespace wallflux::io
