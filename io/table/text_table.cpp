#include "io/table/formats.hpp"

namespace wallflux::io {

RawTable parse_text_table(std::string bytes, const std::string& source,
                          const ReadOptions& options) {
  const Text text = decode_text(std::move(bytes), source, options.encoding);
  const Lines lines(text.content, source);
  RawTable table = parse_delimited(lines, options);
  table.details.insert(table.details.begin(), text.encoding);
  return table;
}

}  // namespace wallflux::io
