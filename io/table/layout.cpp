#include "io/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "core/error.hpp"
#include "io/table/clock.hpp"
#include "io/table/quantity.hpp"
#include "io/text/fields.hpp"
#include "io/text/number.hpp"
#include "io/text/words.hpp"

namespace wallflux::io {
namespace {

/// The header is looked for in this much of the top of a file.
constexpr std::size_t sample_rows = 1000;
constexpr std::size_t sample_bytes = limits::mebibyte;
/// So many rows at the end of that sample stand for the data.
constexpr std::size_t typical_rows = 24;
/// The names are at most so many rows above the data.
constexpr std::size_t header_depth = 12;

enum class Cell : char { empty, number, text };

struct Row {
  Lines start;  ///< Before the row.
  std::string_view text;
  bool is_comment = false;
  Fields fields;
  std::vector<Cell> cells;

  long count(Cell cell) const { return std::count(cells.begin(), cells.end(), cell); }
  long filled() const {
    return std::count_if(fields.begin(), fields.end(), [](auto field) { return !field.empty(); });
  }
};

Cell classify(std::string_view field) {
  if (is_number(field) || parse_clock(field)) {
    return Cell::number;
  }
  return parse_number(field) ? Cell::empty : Cell::text;
}

bool is_enough(std::size_t rows, const Lines& from, const Lines& to) {
  return rows >= sample_rows ||
         (rows >= typical_rows && from.rest().size() - to.rest().size() > sample_bytes);
}

char find_separator(const Lines& from, const ReadOptions& options) {
  std::vector<std::string_view> rows;
  Lines lines = from;
  for (std::string_view line; !is_enough(rows.size(), from, lines) && lines.next(line);) {
    if (line.find_first_of("0123456789") != line.npos && !comment_text(line)) {
      rows.push_back(line);
    }
  }
  rows.erase(rows.begin(), rows.end() - static_cast<long>(std::min(rows.size(), typical_rows)));
  const char separator = guess_separator(rows);
  const auto has_quotes = [](std::string_view row) { return row.find('"') != row.npos; };
  const bool one_column = separator == ',' && options.decimal == ',' &&
                          std::none_of(rows.begin(), rows.end(), has_quotes);
  return one_column ? ';' : separator;
}

std::vector<Row> sample(const Lines& from, char separator) {
  std::vector<Row> rows;
  for (Lines lines = from; !is_enough(rows.size(), from, lines);) {
    Row row{lines};
    const auto text = next_record(lines, separator, row.fields);
    if (!text) {
      break;
    }
    const auto comment = comment_text(*text);
    row.is_comment = comment.has_value();
    row.text = comment.value_or(*text);
    if (row.is_comment) {
      split_fields(separator == '\t' ? trim(row.text) : row.text, separator, row.fields);
    }
    check_size(0, row.fields.size(), 0, lines.source());
    if (row.filled() > 0) {
      row.cells.resize(row.fields.size());
      std::transform(row.fields.begin(), row.fields.end(), row.cells.begin(), classify);
      rows.push_back(std::move(row));
    }
  }
  return rows;
}

/// Which columns hold numbers in the last rows of the sample.
std::vector<bool> numeric_columns(const std::vector<Row>& rows) {
  std::vector<int> votes;
  std::size_t seen = 0;
  for (auto row = rows.rbegin(); row != rows.rend() && seen < typical_rows; ++row) {
    if (row->is_comment || row->count(Cell::number) == 0) {
      if (seen > 1) {
        break;
      }
      continue;
    }
    // Later rows outvote earlier ones, which in a short file may be titles.
    const int weight = static_cast<int>(typical_rows - seen++);
    votes.resize(std::max(votes.size(), row->cells.size()));
    for (std::size_t i = 0; i < row->cells.size(); ++i) {
      votes[i] +=
          row->cells[i] == Cell::number ? weight : (row->cells[i] == Cell::text ? -weight : 0);
    }
  }
  std::vector<bool> numeric(votes.size());
  std::transform(votes.begin(), votes.end(), numeric.begin(), [](int vote) { return vote > 0; });
  return numeric;
}

/// The first row that is certainly data: it has numbers in most numeric columns and text in none.
/// Failing that, the first with any number. Rows between the header and this one are data too.
std::size_t first_sound_row(const std::vector<Row>& rows) {
  const std::vector<bool> numeric = numeric_columns(rows);
  const long wanted = std::count(numeric.begin(), numeric.end(), true);
  const auto is_sound = [&](const Row& row) {
    for (std::size_t i = 0; i < std::min(numeric.size(), row.cells.size()); ++i) {
      if (numeric[i] && row.cells[i] == Cell::text) {
        return false;
      }
    }
    const long numbers = row.count(Cell::number);
    return !row.is_comment && numbers > 0 && (2 * numbers > wanted || numbers > 2);
  };
  auto found = std::find_if(rows.begin(), rows.end(), is_sound);
  if (found == rows.end()) {
    found = std::find_if(rows.begin(), rows.end(), [](const Row& row) {
      return !row.is_comment && row.count(Cell::number) > 0;
    });
  }
  return found - rows.begin();
}

long count_units(const Row& row) {
  return std::count_if(row.fields.begin(), row.fields.end(),
                       [](auto field) { return find_unit(bare_unit(field)).has_value(); });
}

/// Joins again the pieces of "T [K] @ t=1" or "T (K) @ t=1, k=2" that the separator has parted.
Fields join_pieces(const Row& row, char separator) {
  Fields names;
  long depth = 0;
  bool continues = false;
  const bool quoted = row.text.find('"') != row.text.npos;
  for (const std::string_view piece : row.fields) {
    const bool is_parameter = !names.empty() && piece.find('=') != piece.npos &&
                              piece.find('@') == piece.npos && names.back().find('@') != piece.npos;
    const bool is_suffix = separator == ' ' && (continues || piece.find_first_of("[(@") == 0);
    if (!names.empty() && !piece.empty() && !quoted && (is_parameter || is_suffix || depth > 0)) {
      names.back() = {names.back().data(), piece.data() + piece.size()};
    } else {
      names.push_back(piece);
    }
    for (const char c : separator == ' ' ? piece : "") {
      depth += static_cast<int>(c == '[' || c == '(') - static_cast<int>(c == ']' || c == ')');
    }
    continues = piece == "@";
  }
  return names;
}

/// Splits at tabs and at two or more spaces.
Fields split_at_gaps(std::string_view text) {
  Fields names;
  text = trim(text);
  std::size_t start = 0;
  for (std::size_t i = 0; i <= text.size(); ++i) {
    if (i == text.size() || text[i] == '\t' || text.substr(i, 2) == "  ") {
      if (const std::string_view name = trim(text.substr(start, i - start)); !name.empty()) {
        names.push_back(name);
      }
      start = i;
    }
  }
  return names;
}

/// Names above data that spaces separate may hold spaces themselves, or have other separators.
Fields names_in(const Row& row, char separator, std::size_t width) {
  Fields names = join_pieces(row, separator);
  if (separator != ' ' || names.size() == width) {
    return names;
  }
  Fields other = split_at_gaps(row.text);
  if (other.size() != width) {
    split_fields(row.text, ',', other);
  }
  return other.size() == width ? other : names;
}

/// Of the rows just above the data: the one with most usual names, else the nearest that is wide
/// enough and not a row of units.
std::optional<std::size_t> find_header(const std::vector<Row>& rows, std::size_t sound,
                                       char separator) {
  const long width = sound < rows.size() ? rows[sound].filled() : 1;
  std::optional<std::size_t> best;
  std::tuple<bool, bool, long, bool> best_merit;
  for (std::size_t i = sound - std::min(sound, header_depth); i < sound; ++i) {
    const Row& row = rows[i];
    const Fields names = names_in(row, separator, width);
    const long filled =
        std::count_if(names.begin(), names.end(), [](auto name) { return !name.empty(); });
    const long usual = std::count_if(names.begin(), names.end(), [](auto name) {
      return is_usual_name(parse_heading(name).name);
    });
    if (row.count(Cell::text) == 0 || (2 * filled <= width && usual == 0)) {
      continue;
    }
    const bool fits = separator == ' ' ? filled == width : filled + 1 >= width;
    const bool is_named = usual > 0 || row.count(Cell::text) > row.count(Cell::number);
    const std::tuple merit(fits, is_named, usual, count_units(row) <= usual);
    if (!best || merit >= best_merit) {
      best = i;
      best_merit = merit;
    }
  }
  return best;
}

/// Applies the rows of text under the names, and returns the first row of data.
std::size_t take_units(const std::vector<Row>& rows, std::size_t header, std::size_t sound,
                       Layout& layout) {
  const Row* units = nullptr;
  std::size_t next = header + 1;
  for (; next < sound; ++next) {
    const Row& row = rows[next];
    if (!row.is_comment && count_units(row) <= row.count(Cell::number) &&
        (row.count(Cell::number) > 0 || row.count(Cell::text) == 0)) {
      break;
    }
    layout.header_rows.emplace_back(row.fields.begin(), row.fields.end());
    const bool is_rule = row.text.find_first_not_of("-=_+|,; \t") == row.text.npos;
    if (units != nullptr ? count_units(row) > count_units(*units)
                         : count_units(row) > 0 || (!row.is_comment && !is_rule)) {
      units = &row;
    }
  }
  if (units == nullptr) {
    return next;
  }
  Fields cells = layout.separator == ' ' ? split_at_gaps(units->text) : units->fields;
  if (layout.aligned && cells.size() != layout.headings.size()) {
    split_fields(units->text, ' ', cells);
    if (cells.size() != layout.headings.size()) {
      throw InputError(fmt::format(
          "{}:{}: {} units do not match {} names; give each column a unit, or -",
          units->start.source(), units->start.number() + 1, cells.size(), layout.headings.size()));
    }
  }
  for (std::size_t i = 0; i < std::min(cells.size(), layout.headings.size()); ++i) {
    std::string& unit = layout.headings[i].unit;
    if (const std::string below = bare_unit(cells[i]); !find_unit(unit) && !below.empty()) {
      unit = below;
    }
  }
  return next;
}

/// True if tabs only pad the columns: every row has as many values as there are names, but not
/// all under them.
bool tabs_align(const std::vector<Row>& rows, std::size_t header, std::size_t sound) {
  const Fields& names = rows[header].fields;
  bool astray = false;
  for (std::size_t r = sound; r < rows.size(); ++r) {
    if (rows[r].is_comment) {
      continue;
    }
    if (rows[r].filled() != rows[header].filled()) {
      return false;
    }
    for (std::size_t i = 0; i < rows[r].fields.size(); ++i) {
      astray |= !rows[r].fields[i].empty() && (i >= names.size() || names[i].empty());
    }
  }
  return astray;
}

}  // namespace

std::optional<std::string_view> comment_text(std::string_view line) {
  line = trim(line);
  if (line.starts_with("//") || line.starts_with("```")) {
    return line.substr(std::min(line.find_first_not_of("/`"), line.size()));
  }
  if (line.empty() || (line[0] != '#' && line[0] != '%' && line[0] != '!')) {
    return std::nullopt;
  }
  // A spreadsheet's #N/A is a value, and a lone # may head the column of row numbers.
  const std::string_view first = line.substr(0, line.find_first_of(",;\t| "));
  const bool is_name = line.starts_with("#,") || line.starts_with("#;");
  if (is_name || parse_number(first) ||
      (first.size() > 2 && first.ends_with('!') && line[0] == '#')) {
    return std::nullopt;
  }
  return line.substr(std::min(line.find_first_not_of(line[0]), line.size()));
}

std::optional<std::string_view> next_record(Lines& lines, char separator, Fields& fields) {
  std::string_view line;
  if (!lines.next(line)) {
    return std::nullopt;
  }
  if (split_fields(line, separator, fields) || comment_text(line)) {
    return line;
  }
  constexpr int most_lines = 16;
  Lines ahead = lines;
  std::string_view last;
  for (int i = 0; i < most_lines && ahead.next(last); ++i) {
    const std::string_view record(line.data(), last.data() + last.size());
    if (split_fields(record, separator, fields)) {
      lines = ahead;
      return record;
    }
  }
  split_fields(line, separator, fields);
  return line;
}

Layout find_layout(Lines& lines, const ReadOptions& options, std::optional<char> separator) {
  Layout layout;
  layout.separator = separator ? *separator : find_separator(lines, options);
  const std::vector<Row> rows = sample(lines, layout.separator);
  const std::size_t sound = first_sound_row(rows);
  if (sound == rows.size()) {
    throw InputError(fmt::format(
        "{}: {}; export a table with a row of names and rows of numbers", lines.source(),
        rows.empty() ? "is empty"
                     : fmt::format("has no numbers in its first {} rows", rows.size())));
  }
  const auto header = find_header(rows, sound, layout.separator);
  layout.aligned = layout.separator == ' ' ||
                   (layout.separator == '\t' && header && tabs_align(rows, *header, sound));
  if (!header) {
    for (std::size_t i = 1; i <= rows[sound].fields.size(); ++i) {
      layout.headings.push_back(parse_heading(std::to_string(i)));
    }
    const auto is_data = [](const Row& row) {
      return !row.is_comment && row.count(Cell::number) >= row.count(Cell::text);
    };
    lines = std::find_if(rows.begin(), rows.begin() + static_cast<long>(sound), is_data)->start;
    return layout;
  }
  Fields names = names_in(rows[*header], layout.separator, rows[sound].fields.size());
  if (layout.aligned) {
    std::erase(names, "");
  }
  // With commas, a number beyond the last name is more likely half of "1,5" than a column.
  while (layout.separator == ',' && names.back().empty()) {
    names.pop_back();
  }
  layout.headings.resize(names.size());
  std::transform(names.begin(), names.end(), layout.headings.begin(), parse_heading);
  layout.header_rows.emplace_back(rows[*header].fields.begin(), rows[*header].fields.end());
  lines = rows[take_units(rows, *header, sound, layout)].start;
  return layout;
}

}  // namespace wallflux::io
