#include "io/text/fields.hpp"

#include <algorithm>

#include "io/text/number.hpp"
#include "io/text/words.hpp"

namespace wallflux::io {
namespace {

/// The quote that closes the one at `open`; a doubled quote stands for itself.
std::size_t closing_quote(std::string_view line, std::size_t open) {
  std::size_t at = line.find('"', open + 1);
  while (at != std::string_view::npos && at + 1 < line.size() && line[at + 1] == '"') {
    at = line.find('"', at + 2);
  }
  return at;
}

}  // namespace

bool split_fields(std::string_view line, char separator, std::vector<std::string_view>& fields) {
  fields.clear();
  const char also = separator == ' ' ? '\t' : separator;
  const std::size_t size = line.size();
  bool closed = true;
  for (std::size_t at = 0; at <= size; ++at) {
    while (at < size && is_blank(line[at]) && (separator != '\t' || line[at] == ' ')) {
      ++at;
    }
    if (at == size && separator == ' ') {
      break;
    }
    const std::size_t start = at;
    std::size_t quote = std::string_view::npos;
    if (closed && at < size && line[at] == '"') {
      quote = closing_quote(line, at);
      closed = quote != std::string_view::npos;
      at = closed ? quote : at;
    }
    while (at < size && line[at] != separator && line[at] != also) {
      ++at;
    }
    std::string_view field(line.data() + start, at - start);
    if (!field.empty() && !(is_digit(field.back()) && field.front() > ' ')) {
      field = trim(field);
      if (quote == start + field.size() - 1) {
        field = trim(field.substr(1, field.size() - 2));
      }
    }
    fields.push_back(field);
  }
  return closed;
}

char guess_separator(const std::vector<std::string_view>& rows) {
  // Numbers count for a separator and other text against it. "1,5;2,5" splits at its commas into
  // two numbers as well, but with the text "5;2" between them. The earlier separator wins a tie.
  char best = ',';
  long best_score = 0;
  std::vector<std::string_view> fields;
  for (const char separator : {'\t', ';', '|', ',', ' '}) {
    long score = 0;
    for (const std::string_view row : rows) {
      split_fields(row, separator, fields);
      if (fields.size() > 1) {
        score += 2 * std::count_if(fields.begin(), fields.end(), is_number);
        score -= std::count_if(fields.begin(), fields.end(), [](auto field) {
          return !parse_number(field) && !is_number(field);
        });
      }
    }
    if (score > best_score) {
      best_score = score;
      best = separator;
    }
  }
  return best;
}

}  // namespace wallflux::io
