// Which column is meant by a name or a quantity.

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "io/table/state.hpp"
#include "io/text/words.hpp"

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

/// Such a name will do if the file has no names in the other case, and the values suit.
bool may_change_case(const TableState& table, const Column& column, Quantity quantity) {
  const bool is_time = quantity == Quantity::time;
  const char first = is_time ? 'a' : 'A';
  for (const Column& other : table.data.columns) {
    const std::string& name = other.heading.name;
    if (std::any_of(name.begin(), name.end(),
                    [&](char c) { return c >= first && c < first + 26; })) {
      return false;
    }
  }
  return std::is_sorted(column.values.begin(), column.values.end()) == is_time;
}

int rank_as(const TableState& table, const Column& column, Quantity quantity) {
  const Heading& heading = column.heading;
  const auto unit = column.clock_start ? si_unit(Dimension::time) : find_unit(heading.unit);
  if (unit && unit->dimension != dimension_of(quantity)) {
    return 0;
  }
  if (is_in_the_other_case(column, quantity)) {
    return may_change_case(table, column, quantity) ? 1 : 0;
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
    const auto digits = [](const std::string& text) {
      const std::size_t first = std::min(text.find_first_of("0123456789"), text.size());
      return text.substr(first, text.find_last_of("0123456789") + 1 - first);
    };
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
  return best_of(table, [&](const Column& column) { return rank_as(table, column, quantity); });
}

const Column& the_column(TableState& table, const std::string& name) {
  const Columns found = find_columns(table, name);
  if (found.empty()) {
    std::vector<std::string> names;
    for (const Column& column : table.data.columns) {
      names.push_back(column.heading.name);
    }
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
  const Column& column = only_one(
      table, found,
      fmt::format("could each be {0}; set columns.{0} to the header or number of one", key));
  if (is_in_the_other_case(column, quantity) && !table.keys.columns.contains(quantity) &&
      !table.keys.column_numbers.contains(quantity)) {
    table.warn(
        fmt::format(R"({0}: column "{1}" is taken as {2}; to confirm it, set columns.{2} = "{1}")",
                    table.source, column.heading.name, key));
  }
  return column;
}

}  // namespace wallflux::io
