#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "io/table/raw.hpp"

namespace wallflux::io {

/// A date, a time of day, or both.
struct Clock {
  bool has_date = false;
  bool has_time = false;
  /// Days from 1970, if valid, with the day read first and with the month read first. They are
  /// equal where the spelling leaves no doubt.
  std::optional<int> day_first;
  std::optional<int> month_first;
  double seconds = 0;   ///< From midnight, as written.
  int zone_offset = 0;  ///< Seconds ahead of UTC.
  /// Two parts and no date, like 12:30 or 12:30.5. `seconds` takes them as minutes and seconds.
  bool is_short = false;
  bool has_fraction = false;
};

/// Reads "13:46:59.479", "3/04/2023 13:46:59:479", "2023-04-03T13:46:59+01:00",
/// "03-Apr-2023 1:46:59 PM" and the like.
std::optional<Clock> parse_clock(std::string_view text);

/// Seconds from the first of `clocks`, passing midnight as needed. Throws InputError, without
/// the name of the file, where their meaning is in doubt.
std::vector<double> elapsed_seconds(const std::vector<Clock>& clocks, const ReadOptions& options);

}  // namespace wallflux::io
