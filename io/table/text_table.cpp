#include "io/table/formats.hpp"

namespace wallflux::io {
namespace {

RawTable parse_any(const Lines& lines, const ReadOptions& options) {
  const std::string_view top = lines.rest().substr(0, top_bytes);
  if (is_labview(top)) {
    return parse_labview(lines, options);
  }
  if (is_fluent_profile(top)) {
    return parse_fluent_profile(lines);
  }
  if (is_cfx(top)) {
    return parse_cfx(lines, options);
  }
  if (is_tecplot(top)) {
    return parse_tecplot(lines);
  }
  return parse_delimited(lines, options);
}

}  // namespace

RawTable parse_text_table(std::string bytes, const std::string& source,
                          const ReadOptions& options) {
  const Text text = decode_text(std::move(bytes), source, options.encoding);
  RawTable table = parse_any(Lines(text.content, source), options);
  table.encoding = text.encoding;
  return table;
}

}  // namespace wallflux::io
