#pragma once

#include "io/table/layout.hpp"
#include "io/table/raw.hpp"

namespace wallflux::io {

/// Reads every row that is left in `lines`.
/// Each column's decimal mark is settled from all its cells, else from those of the other columns.
Zone read_rows(const Lines& lines, const Layout& layout, const ReadOptions& options);

}  // namespace wallflux::io
