#include "io/table/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "core/error.hpp"
#include "io/table/clock.hpp"
#include "io/text/number.hpp"
#include "io/text/words.hpp"

namespace wallflux::io {
namespace {

constexpr std::string_view set_decimal = R"(set decimal = "point" or "comma")";

/// What is gathered about a column besides its values.
struct Gathered {
  DecimalEvidence evidence;
  std::vector<Clock> clocks;
  std::vector<std::size_t> clock_rows;
};

/// One pass over the rows, with a given decimal mark for each column.
class Pass {
 public:
  Pass(const Lines& lines, const Layout& layout, std::vector<char> marks)
      : gathered(marks.size()), lines_(lines), layout_(layout), marks_(std::move(marks)) {
    const std::size_t bytes = lines.rest().size();
    const std::size_t rows = std::min(count_lines(lines.rest()), bytes / marks_.size() + 1);
    zone.lines.reserve(rows);
    for (const Heading& heading : layout.headings) {
      zone.columns.emplace_back(Column{heading}).values.reserve(rows);
    }
    const bool ends_whole = lines.rest().ends_with('\n');
    while (const auto record = next_record(lines_, layout.separator, fields_)) {
      if (ends_whole || !lines_.rest().empty() || !is_cut_short()) {
        take(*record);
      }
      check_size(zone.lines.size(), marks_.size(), bytes, lines_.source());
    }
    if (!footer_.empty()) {
      zone.warnings.push_back(footer_ +
                              " is text below the data, and is skipped with what follows");
    }
  }

  Zone zone;
  std::vector<Gathered> gathered;

  std::size_t comments = 0;

 private:
  static std::size_t count_lines(std::string_view text) {
    std::size_t count = 1;
    for (auto at = text.find('\n'); at != text.npos; at = text.find('\n', at + 1)) {
      ++count;
    }
    return count;
  }

  std::string place() const { return fmt::format("{}:{}", lines_.source(), lines_.number()); }

  /// An unfinished last line may end in the middle of a number.
  bool is_cut_short() {
    const bool cut = fields_.size() < shortest_ && zone.lines.size() > 1 && !fields_.empty() &&
                     is_number(fields_[0]);
    if (cut) {
      zone.warnings.push_back(place() + ": the last row is cut short, and is skipped");
    }
    return cut;
  }

  void take(std::string_view record) {
    if (layout_.aligned) {
      std::erase(fields_, "");
    }
    if (std::all_of(fields_.begin(), fields_.end(), [](auto field) { return field.empty(); })) {
      return;
    }
    const bool starts_as_number = is_digit(record[0]) || record[0] == '-';
    if (!starts_as_number && comment_text(record)) {
      ++comments;
    } else if (!starts_as_number && repeats_header()) {
      warn_once(header_repeated_, ": the header is repeated; the rows below it join those above");
    } else if (!parse_fields()) {
      if (footer_.empty()) {
        footer_ = fmt::format("{}: \"{}\"", place(), excerpt(trim(record)));
      }
    } else if (!footer_.empty()) {
      throw InputError(footer_ +
                       " is text amid the data; start that line with #, or keep one table a file");
    } else {
      check_width();
      keep_row();
      if (record.back() == '"' && record.find('\n') != record.npos) {
        warn_once(row_spans_lines_, ": a quoted field runs over several lines, which make one row");
      }
    }
  }

  void warn_once(bool& warned, const char* warning) {
    if (!warned) {
      zone.warnings.push_back(place() + warning);
    }
    warned = true;
  }

  bool repeats_header() const {
    return std::any_of(layout_.header_rows.begin(), layout_.header_rows.end(),
                       [&](const auto& row) {
                         return std::equal(row.begin(), row.end(), fields_.begin(), fields_.end());
                       });
  }

  /// False for a row of nothing but text, some of it where numbers belong.
  bool parse_fields() {
    values_.resize(std::min(fields_.size(), marks_.size()));
    bool has_number = false;
    bool has_stray_text = false;
    for (std::size_t i = 0; i < values_.size(); ++i) {
      values_[i] = parse_number(fields_[i], marks_[i]);
      if (values_[i]) {
        has_number |= !std::isnan(values_[i].value_or(missing));
      } else if (!has_number) {
        has_number = is_number(fields_[i]) || parse_clock(fields_[i]);
        has_stray_text |= zone.columns[i].fault.empty();
      }
    }
    return has_number || !has_stray_text;
  }

  void check_width() {
    const std::size_t width = marks_.size();
    shortest_ = std::min(shortest_, fields_.size());
    if (layout_.aligned && fields_.size() != width) {
      lines_.refuse(fmt::format(
          "{} values do not match {} names, and blanks cannot show which is which; write NaN for "
          "a missing value, and put quotes around a name or text with spaces",
          fields_.size(), width));
    }
    if (fields_.size() > width &&
        std::any_of(fields_.begin() + static_cast<long>(width), fields_.end(), is_number)) {
      lines_.refuse(fmt::format(
          "{} values stand under {} names; {}", fields_.size(), width,
          layout_.separator != ',' ? "name every column"
          : width == 1             ? R"(if commas are decimal marks, set decimal = "comma")"
                       : "if its numbers hold commas, export with semicolons between them"));
    }
  }

  void keep_row() {
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      const bool given = i < values_.size();
      if (given) {
        gathered[i].evidence.add(fields_[i]);
        if (!values_[i]) {
          keep_text(i);
        }
      }
      zone.columns[i].values.push_back(given ? values_[i].value_or(missing) : missing);
    }
    zone.lines.push_back(static_cast<std::uint32_t>(lines_.number()));
  }

  void keep_text(std::size_t i) {
    Column& column = zone.columns[i];
    if (!column.fault.empty()) {
      return;
    }
    if (const auto clock = parse_clock(fields_[i])) {
      gathered[i].clocks.push_back(*clock);
      gathered[i].clock_rows.push_back(zone.lines.size());
      return;
    }
    column.fault = fmt::format(
        R"({}: "{}" in column "{}" is not a number; {})", place(), excerpt(fields_[i]),
        excerpt(column.heading.text),
        is_number(fields_[i])
            ? "its decimal mark differs from that of the others, or from the key decimal"
            : "write it like -12.5, with its unit in the header, or leave it empty");
  }

  Lines lines_;
  const Layout& layout_;
  std::vector<char> marks_;
  Fields fields_;
  std::vector<std::optional<double>> values_;
  std::size_t shortest_ = limits::columns;
  std::string footer_;
  bool header_repeated_ = false;
  bool row_spans_lines_ = false;
};

/// The mark that the whole table suggests, then each column's; nothing where it is a guess.
std::vector<std::optional<char>> settle_marks(const std::vector<Gathered>& gathered,
                                              char separator) {
  DecimalEvidence all;
  for (const Gathered& column : gathered) {
    all.add(column.evidence);
  }
  std::vector<std::optional<char>> marks;
  for (const Gathered& column : gathered) {
    const DecimalEvidence& own = column.evidence;
    if (own.point || own.comma || !(own.unsure_point || own.unsure_comma)) {
      marks.emplace_back(own.proved().value_or('.'));
    } else {
      marks.push_back(all.point && all.comma ? own.mark(separator) : all.mark(separator));
    }
  }
  return marks;
}

void remark_on_mark(Column& column, const DecimalEvidence& own, std::optional<char> mark,
                    std::string_view source) {
  const std::string subject =
      fmt::format(R"({}: column "{}" has numbers like 1{}234)", source,
                  excerpt(column.heading.text), mark == ',' || !own.unsure_comma ? '.' : ',');
  if (!mark) {
    column.fault =
        fmt::format("{}, which may be near one or above a thousand; {}", subject, set_decimal);
  } else if (mark == '.' ? own.unsure_comma : own.unsure_point) {
    column.doubt = fmt::format(
        "{}, which are taken as above a thousand because other numbers have a decimal {}; to "
        "confirm it, {}",
        subject, mark == '.' ? "point" : "comma", set_decimal);
  }
}

/// A column of dates lends them to the columns of times beside it.
void lend_dates(std::vector<Gathered>& gathered) {
  const auto dates = std::find_if(gathered.begin(), gathered.end(), [](const Gathered& column) {
    return !column.clocks.empty() &&
           std::none_of(column.clocks.begin(), column.clocks.end(),
                        [](const Clock& clock) { return clock.has_time; });
  });
  for (Gathered& times : gathered) {
    if (dates == gathered.end() || times.clock_rows != dates->clock_rows ||
        times.clocks[0].has_date || times.clocks[0].is_short) {
      continue;
    }
    for (std::size_t i = 0; i < times.clocks.size(); ++i) {
      times.clocks[i].has_date = true;
      times.clocks[i].day_first = dates->clocks[i].day_first;
      times.clocks[i].month_first = dates->clocks[i].month_first;
    }
  }
}

void settle_clocks(Column& column, const Gathered& gathered, const Zone& zone,
                   const ReadOptions& options, std::string_view source) {
  try {
    if (!std::all_of(column.values.begin(), column.values.end(),
                     [](double v) { return std::isnan(v); })) {
      throw InputError(
          "a date or clock time stands among numbers; a spreadsheet may have turned a "
          "number into one, so export it again");
    }
    const std::vector<double> times = elapsed_seconds(gathered.clocks, options);
    for (std::size_t i = 0; i < times.size(); ++i) {
      column.values[gathered.clock_rows[i]] = times[i];
    }
    const Clock& first = gathered.clocks[0];
    if (std::none_of(gathered.clocks.begin(), gathered.clocks.end(),
                     [](const Clock& clock) { return clock.has_time; })) {
      throw InputError("it holds dates without times; name another under the key columns");
    }
    column.clock_start = first.seconds * (first.is_short && options.clock_tick == 60 ? 60 : 1);
  } catch (const InputError& error) {
    column.fault =
        fmt::format(R"({}:{}: column "{}": {})", source, zone.lines[gathered.clock_rows[0]],
                    excerpt(column.heading.text), error.what());
  }
}

}  // namespace

Zone read_rows(const Lines& lines, const Layout& layout, const ReadOptions& options) {
  check_size(0, layout.headings.size(), 0, lines.source());
  // Commas that separate nothing are most likely decimal; a wrong guess only costs a second pass.
  const bool commas =
      layout.separator != ',' && lines.rest().substr(0, 4096).find(',') != std::string_view::npos;
  std::vector<char> marks(layout.headings.size(), options.decimal.value_or(commas ? ',' : '.'));
  std::optional<Pass> pass(std::in_place, lines, layout, marks);
  if (!options.decimal) {
    const auto settled = settle_marks(pass->gathered, layout.separator);
    bool changed = false;
    for (std::size_t i = 0; i < marks.size(); ++i) {
      const DecimalEvidence& own = pass->gathered[i].evidence;
      changed |= settled[i] != marks[i] &&
                 (own.point || own.comma || own.unsure_point || own.unsure_comma);
      marks[i] = settled[i].value_or('.');
    }
    if (changed) {
      pass.emplace(lines, layout, marks);
    }
    for (std::size_t i = 0; i < marks.size(); ++i) {
      remark_on_mark(pass->zone.columns[i], pass->gathered[i].evidence, settled[i], lines.source());
    }
  }
  lend_dates(pass->gathered);
  for (std::size_t i = 0; i < marks.size(); ++i) {
    if (!pass->gathered[i].clocks.empty() && pass->zone.columns[i].fault.empty()) {
      settle_clocks(pass->zone.columns[i], pass->gathered[i], pass->zone, options, lines.source());
    }
  }
  if (std::find(marks.begin(), marks.end(), ',') != marks.end()) {
    pass->zone.details.emplace_back("decimal commas");
  }
  if (pass->comments > 0) {
    pass->zone.details.push_back(fmt::format("{} comment lines", pass->comments));
  }

  return std::move(pass->zone);
}

}  // namespace wallflux::io
