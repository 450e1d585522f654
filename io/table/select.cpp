// Which column is meant by a name or a quantity.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/words.hpp"
#include "io/table/state.hpp"

namespace wallflux::io {
namespace {

using Columns = std::vector<const Column*>;

/// The columns with the highest positive `rank(column)`.
template <class Rank>
Columns best_of(const TableState& table, Rank rank) {
  Columns best;
  int highest = 1;
  for (const Column& column : table.data.columns) {
    const int value = rank(column);
    if (value > highest) {
      best.clear();
      highest = value;
    }
    if (value == highest) {
      best.push_back(&column);
    }
  }
  return best;
}

/// From the first digit to the last.
std::string_view digits(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_of("0123456789"), text.size()));
  return text.substr(0, text.find_last_of("0123456789") + 1);
}

/// BenchLink heads a channel "101 <Inlet>", and either part names it.
bool names_channel(std::string_view header, std::string_view name) {
  const std::size_t open = header.find('<');
  return open != header.npos && header.ends_with('>') &&
         (trim(header.substr(0, open)) == name ||
          header.substr(open + 1, header.size() - open - 2) == name);
}

/// A "t" without a unit that is wanted as a temperature, or a "T" wanted as a time.
bool is_in_the_other_case(const Column& column, Quantity quantity) {
  return !find_unit(column.heading.unit) && !column.clock_start && !column.heading.time &&
         column.heading.name == (quantity == Quantity::time ? "T" : "t") &&
         (quantity == Quantity::time || quantity == Quantity::temperature);
}

/// Such a name may do in a file whose names are all in that case.
bool has_names_in_case(const TableState& table, char first_letter) {
  const auto in_case = [&](char c) { return c >= first_letter && c < first_letter + 26; };
  return std::any_of(
      table.data.columns.begin(), table.data.columns.end(), [&](const Column& column) {
        return std::any_of(column.heading.name.begin(), column.heading.name.end(), in_case);
      });
}

int rank_as(const Column& column, Quantity quantity, bool case_matters) {
  const Heading& heading = column.heading;
  const auto unit = column.clock_start ? si_unit(Dimension::time) : find_unit(heading.unit);
  if (unit && unit->dimension != dimension_of(quantity)) {
    return 0;
  }
  if (is_in_the_other_case(column, quantity)) {
    const bool rises = std::is_sorted(column.values.begin(), column.values.end());
    return !case_matters && rises == (quantity == Quantity::time) ? 1 : 0;
  }
  const int rank = name_rank(heading.name, quantity);
  if (quantity != Quantity::time) {
    return 2 * rank;
  }
  // Elapsed time is preferred to the clock's, and clock times may go by any name.
  const bool is_clock = column.clock_start || !column.fault.empty();
  return rank > 0 ? (is_clock ? 3 : 4) : (column.clock_start ? 2 : 0);
}

bool agree(const Column& a, const Column& b) {
  const auto same = [](double x, double y) { return x == y || (std::isnan(x) && std::isnan(y)); };
  return a.heading.unit == b.heading.unit && a.heading.time == b.heading.time &&
         std::equal(a.values.begin(), a.values.end(), b.values.begin(), same);
}

const Column& only_one(const TableState& table, const Columns& found, const std::string& mend) {
  const Column& first = *found[0];
  const auto repeats_first = [&](const Column* other) {
    // Fluent repeats the coordinates when they are also chosen as fields.
    return agree(first, *other) ||
           (table.format == "Fluent ASCII" && other->heading.text == first.heading.text);
  };
  if (std::all_of(found.begin() + 1, found.end(), repeats_first)) {
    return first;
  }
  std::vector<std::string> choices;
  for (const Column* column : found) {
    choices.push_back(
        fmt::format(R"({} ("{}"))", column - table.data.columns.data() + 1, column->heading.text));
  }
  throw InputError(fmt::format("{}: columns {} {}", table.source, listed(choices, 6), mend));
}

}  // namespace

Columns find_columns(const TableState& table, const std::string& name) {
  const std::string wanted = folded(name);
  return best_of(table, [&](const Column& column) {
    const Heading& heading = column.heading;
    if (heading.text == name || heading.name == name) {
      return heading.text == name ? 5 : 4;
    }
    if (lower(heading.text) == lower(name) || lower(heading.name) == lower(name)) {
      return 3;
    }
    if (names_channel(heading.name, name)) {
      return 2;
    }
    // Punctuation may differ, but not between digits: TC1.1 is not TC11.
    return static_cast<int>(!wanted.empty() && folded(heading.name) == wanted &&
                            digits(heading.name) == digits(name));
  });
}

Columns find_columns(const TableState& table, Quantity quantity) {
  const std::vector<Column>& columns = table.data.columns;
  if (const auto stated = table.keys.column_numbers.find(quantity);
      stated != table.keys.column_numbers.end()) {
    const long number = stated->second;
    return number >= 1 && number <= std::ssize(columns) ? Columns{&columns[number - 1]} : Columns{};
  }
  if (const auto stated = table.keys.columns.find(quantity); stated != table.keys.columns.end()) {
    return find_columns(table, stated->second);
  }
  const bool case_matters = has_names_in_case(table, quantity == Quantity::time ? 'a' : 'A');
  return best_of(table,
                 [&](const Column& column) { return rank_as(column, quantity, case_matters); });
}

const Column& the_column(TableState& table, const std::string& name) {
  const Columns found = find_columns(table, name);
  if (found.empty()) {
    std::vector<std::string> names;
    for (const Column& column : table.data.columns) {
      names.push_back(column.heading.name);
    }
    // TC1 is another channel than TC7, not its misspelling.
    std::erase_if(names, [&](const std::string& other) { return digits(other) != digits(name); });
    const std::string near = nearest_word(name, names);
    throw InputError(fmt::format(R"({}: has no column "{}"; {}its columns are: {})", table.source,
                                 name, near.empty() ? "" : "did you mean " + near + "? All ",
                                 table.headers()));
  }
  return only_one(table, found,
                  fmt::format(R"(all answer to "{}"; give the whole header of one)", name));
}

const Column& the_column(TableState& table, Quantity quantity) {
  const std::string key = column_key(quantity);
  const Columns found = find_columns(table, quantity);
  if (const auto stated = table.keys.columns.find(quantity);
      found.empty() && stated != table.keys.columns.end()) {
    return the_column(table, stated->second);
  }
  if (found.empty()) {
    const bool is_axis = dimension_of(quantity) == Dimension::length;
    throw InputError(fmt::format(
        "{}: has no column for {} among: {}; set columns.{} to its header or number{}",
        table.source, key, table.headers(), key,
        is_axis ? fmt::format(", or plane.{} if all the points share one {}", key, key) : ""));
  }
  const std::string doubt =
      fmt::format("could each be {0}; set columns.{0} to the header or number of one", key);
  const Column& column = only_one(table, found, doubt);
  if (is_in_the_other_case(column, quantity) && !table.keys.columns.contains(quantity) &&
      !table.keys.column_numbers.contains(quantity)) {
    table.warn(
        fmt::format(R"({0}: column "{1}" is taken as {2}; to confirm it, set columns.{2} = "{1}")",
                    table.source, column.heading.name, key));
  }
  return column;
}

}  // namespace wallflux::io
