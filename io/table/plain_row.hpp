#pragma once

#include <span>
#include <string_view>

#include "io/text/number.hpp"

namespace wallflux::io {

/// The quick way through nearly every row of a large table: in one sweep, reads a line that holds
/// just one plain number for each of `marks`, the decimal marks of the columns. It finds what
/// split_fields, parse_number and DecimalEvidence::add would. False for any other line.
bool read_plain_row(std::string_view line, char separator, std::span<const char> marks,
                    std::span<double> values, std::span<DecimalEvidence> evidence);

}  // namespace wallflux::io
