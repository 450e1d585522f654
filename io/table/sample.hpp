#pragma once

#include <algorithm>
#include <vector>

#include "io/table/layout.hpp"

/// The top of a delimited file, from which its layout is worked out.
namespace wallflux::io {

/// A clock time counts as a number, and a missing value as empty.
enum class FieldKind : char { empty, number, text };

struct SampledRow {
  Lines start;  ///< Before the row.
  std::string_view text;
  bool is_comment = false;
  Fields fields;
  std::vector<FieldKind> cells;

  long count(FieldKind cell) const { return std::count(cells.begin(), cells.end(), cell); }
  long filled() const {
    return std::count_if(fields.begin(), fields.end(), [](auto field) { return !field.empty(); });
  }
};

char find_separator(const Lines& from, const ReadOptions& options);
/// The rows at the top that are not empty. A comment is split without its marker.
std::vector<SampledRow> sample_rows(const Lines& from, char separator);
/// The first row that is certainly data: it has numbers in most numeric columns and text in none.
/// Failing that, the first with any number. Rows between the header and this one are data too.
std::size_t first_sound_row(const std::vector<SampledRow>& rows);

}  // namespace wallflux::io
