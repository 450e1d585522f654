#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace wallflux::io {

/// A column's header taken apart: "T [K] @ t=0.5" has the name T, the unit K and the time 0.5.
struct Heading {
  std::string text;  ///< As written.
  std::string name;
  std::string unit;  ///< As written, and perhaps no unit that is known.
  std::optional<double> time;
  std::string time_unit;
};

/// The unit may be in brackets, or follow the name as in "T, K", "T / K", "T °C" and "x_mm".
Heading parse_heading(std::string_view text);

/// The content of a cell in a row of units: "[mm]" gives "mm", and "-" gives "".
std::string bare_unit(std::string_view cell);

}  // namespace wallflux::io
