#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/table/clock.hpp"
#include "io/table/layout.hpp"
#include "io/text/number.hpp"

namespace wallflux::io {

/// The dates and clock times in a column, and their rows. Its values are NaN there.
struct ClockCells {
  std::vector<Clock> clocks;
  std::vector<std::size_t> rows;
};

/// What one pass over the rows of a delimited table finds. The vectors have an entry a column.
struct RowPass {
  Zone zone;
  std::vector<DecimalEvidence> evidence;
  std::vector<ClockCells> clock_cells;
};

/// Reads every row that is left in `lines`, with `marks` as the decimal marks of the columns.
RowPass pass_over_rows(const Lines& lines, const Layout& layout, const std::vector<char>& marks);

}  // namespace wallflux::io
