#include "io/table/formats.hpp"

namespace wallflux::io {

RawTable read_raw_table(const std::filesystem::path& file, const ReadOptions& options) {
  return parse_text_table(read_bytes(file), file.string(), options);
}

}  // namespace wallflux::io
