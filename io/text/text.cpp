#include "io/text/text.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>
#include <optional>

#include "core/error.hpp"

namespace wallflux::io {
namespace {

using namespace std::string_view_literals;

/// Nothing if the bytes are not valid in that encoding.
std::optional<std::string> to_utf8(std::string& bytes, const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    return std::nullopt;
  }
  std::string result;
  std::array<char, 16384> chunk{};
  char* in = bytes.data();
  std::size_t in_left = bytes.size();
  bool valid = true;
  while (in_left > 0 && valid) {
    char* out = chunk.data();
    std::size_t out_left = chunk.size();
    const bool stopped = iconv(converter, &in, &in_left, &out, &out_left) == std::size_t(-1);
    valid = !stopped || errno == E2BIG;
    result.append(chunk.data(), out);
  }
  iconv_close(converter);
  return valid ? std::optional(std::move(result)) : std::nullopt;
}

bool is_ascii(std::string_view bytes) {
  std::uint64_t seen = 0;
  std::size_t i = 0;
  for (; i + 8 <= bytes.size(); i += 8) {
    std::uint64_t word = 0;
    std::memcpy(&word, bytes.data() + i, 8);
    seen |= word;
  }
  for (; i < bytes.size(); ++i) {
    seen |= static_cast<unsigned char>(bytes[i]);
  }
  return (seen & 0x8080808080808080U) == 0;
}

/// UTF-16 or UTF-32 by its byte-order mark, or UTF-16 by the NUL in every other byte.
std::string wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) {
    return "UTF-32LE";
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) {
    return "UTF-32BE";
  }
  const std::size_t pairs = std::min<std::size_t>(bytes.size() / 2, 256);
  std::size_t little = 0;
  std::size_t big = 0;
  for (std::size_t i = 0; i < pairs; ++i) {
    little += static_cast<std::size_t>(bytes[2 * i] != 0 && bytes[2 * i + 1] == 0);
    big += static_cast<std::size_t>(bytes[2 * i] == 0 && bytes[2 * i + 1] != 0);
  }
  if (bytes.starts_with("\xFE\xFF") || (!bytes.starts_with("\xFF\xFE") && 2 * big > pairs)) {
    return "UTF-16BE";
  }
  return bytes.starts_with("\xFF\xFE") || 2 * little > pairs ? "UTF-16LE" : "";
}

Text recognise(std::string bytes, const std::string& source, const std::string& stated) {
  std::string encoding = wide_encoding(bytes);
  if (encoding.empty() && !bytes.starts_with("\xEF\xBB\xBF")) {
    encoding = stated;
  }
  if (!encoding.empty()) {
    if (auto content = to_utf8(bytes, encoding)) {
      return {std::move(*content), encoding};
    }
    throw InputError(fmt::format(
        "{}: cannot be decoded as {}; it may be cut short or damaged. Save it again as UTF-8",
        source, encoding));
  }
  if (is_ascii(bytes)) {
    return {std::move(bytes), "UTF-8"};
  }
  if (bytes.starts_with("\xEF\xBB\xBF")) {
    bytes.erase(0, 3);
  }
  for (const char* candidate : {"UTF-8", "WINDOWS-1252", "ISO-8859-1"}) {
    if (auto content = to_utf8(bytes, candidate)) {
      return {std::move(*content), candidate};
    }
  }
  throw InputError(source + ": its encoding is unknown; save it as UTF-8");
}

/// CR LF, a lone CR, and the CR CR LF of a file converted twice each become LF.
void unify_line_ends(std::string& text) {
  std::size_t out = text.find('\r');
  if (out == std::string::npos) {
    return;
  }
  for (std::size_t in = out; in < text.size();) {
    const std::string_view rest = std::string_view(text).substr(in);
    in += rest.starts_with("\r\r\n") ? 3 : (rest.starts_with("\r\n") ? 2 : 1);
    text[out++] = '\n';
    const std::size_t length = std::min(text.find('\r', in), text.size()) - in;
    std::memmove(text.data() + out, text.data() + in, length);
    in += length;
    out += length;
  }
  text.resize(out);
}

}  // namespace

void check_file(const std::filesystem::path& file, std::size_t limit) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(file, error)) {
    throw InputError(fmt::format(
        "{}: {}; give the path of a file", file.string(),
        std::filesystem::exists(file, error) ? "is a folder or a device" : "does not exist"));
  }
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (!error && size > limit) {
    throw InputError(fmt::format("{}: its {} MiB exceed the limit of {} MiB; export less of it",
                                 file.string(), size / limits::mebibyte, limit / limits::mebibyte));
  }
}

std::string read_bytes(const std::filesystem::path& file, std::size_t limit) {
  check_file(file, limit);
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  std::ifstream stream(file, std::ios::binary);
  std::string bytes(error ? 0 : size, '\0');
  if (error || !stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()))) {
    throw InputError(file.string() + ": cannot be read; check its permissions");
  }
  return bytes;
}

Text decode_text(std::string bytes, const std::string& source, const std::string& encoding) {
  Text text = recognise(std::move(bytes), source, encoding);
  std::string& content = text.content;
  std::size_t marks = 0;
  while (content.compare(marks, 3, "\xEF\xBB\xBF") == 0) {
    marks += 3;
  }
  content.erase(0, marks);
  // DOS ends a file with Ctrl-Z, and loggers pad theirs with NULs.
  content.erase(content.find_last_not_of("\x1A\0"sv) + 1);
  if (content.find('\0') != std::string::npos) {
    throw InputError(source + ": is binary, not text; export it as text (ASCII or CSV)");
  }
  unify_line_ends(content);
  return text;
}

Text read_text(const std::filesystem::path& file) {
  return decode_text(read_bytes(file), file.string());
}

bool Lines::next(std::string_view& line) {
  if (rest_.empty()) {
    return false;
  }
  ++number_;
  line = rest_.substr(0, rest_.find('\n'));
  rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
  if (line.size() > limits::line_bytes) {
    refuse(fmt::format("the line exceeds the limit of {} MiB; write one record a line",
                       limits::line_bytes / limits::mebibyte));
  }
  return true;
}

void Lines::refuse(const std::string& reason) const {
  throw InputError(fmt::format("{}:{}: {}", source_, number_, reason));
}

}  // namespace wallflux::io
