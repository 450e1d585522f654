#pragma once

#include <optional>
#include <string_view>

namespace wallflux::io {

/// NaN in place of an infinity, or of the huge number by which an instrument marks no reading.
double reading_or_missing(double value);

/// The value of one trimmed field whose decimal mark is `decimal`, '.' or ','. The other mark, a
/// space or an apostrophe may group thousands. A missing value (empty, NaN, null, #N/A, infinity,
/// a logger's 9.9E+37) gives NaN; any other text gives nothing.
std::optional<double> parse_number(std::string_view field, char decimal = '.');

/// True if the field is a number, not a missing value, with either decimal mark.
bool is_number(std::string_view field);

/// What a set of fields shows about its decimal mark. "1,5" and "1.234,5" prove a comma, but
/// "1,234" proves nothing: it may be a thousand and more.
struct DecimalEvidence {
  bool point = false;
  bool comma = false;
  bool unsure_point = false;  ///< A field like 1.234
  bool unsure_comma = false;  ///< A field like 1,234

  void add(std::string_view field);
  void add(char mark, bool unsure) {
    (mark == '.' ? (unsure ? unsure_point : point) : (unsure ? unsure_comma : comma)) = true;
  }
  void add(const DecimalEvidence& other);
  bool has_marks() const { return point || comma || unsure_point || unsure_comma; }
  /// The mark, if exactly one is proved.
  std::optional<char> proved() const;
  /// The proved mark, else the usual one beside this separator; nothing if that is a guess.
  std::optional<char> mark(char separator) const;
};

}  // namespace wallflux::io
