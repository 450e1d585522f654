#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "io/text/limits.hpp"

namespace wallflux::io {

/// Throws InputError unless `file` is a regular file of at most `limit` bytes.
void check_file(const std::filesystem::path& file, std::size_t limit = limits::file_bytes);
/// The whole of such a file.
std::string read_bytes(const std::filesystem::path& file, std::size_t limit = limits::file_bytes);

struct Text {
  std::string content;   ///< UTF-8 without a byte-order mark or NUL; lines end in '\n'.
  std::string encoding;  ///< What the bytes were taken to be.
};

/// Recognises UTF-8, UTF-16 and UTF-32, and takes any other bytes as Windows-1252, unless
/// `encoding` gives an iconv name. Throws InputError, naming `source`, for what is not text.
Text decode_text(std::string bytes, const std::string& source, const std::string& encoding = "");

Text read_text(const std::filesystem::path& file);

/// Walks the lines of decoded text, which must outlive it. A copy keeps its place.
class Lines {
 public:
  /// `source` names the file in messages, and must outlive this too.
  Lines(std::string_view text, std::string_view source) : rest_(text), source_(source) {}

  /// The lines from here to where `later`, a copy that has moved on, stands.
  Lines until(const Lines& later) const {
    Lines part = *this;
    part.rest_.remove_suffix(later.rest_.size());
    return part;
  }

  /// False at the end. Throws InputError for a line over the limit.
  bool next(std::string_view& line);
  /// Of the line last returned, from 1.
  std::size_t number() const { return number_; }
  /// The text after the line last returned.
  std::string_view rest() const { return rest_; }
  std::string_view source() const { return source_; }
  /// Throws InputError "<source>:<line>: <reason>".
  [[noreturn]] void refuse(const std::string& reason) const;

 private:
  std::string_view rest_;
  std::string_view source_;
  std::size_t number_ = 0;
};

}  // namespace wallflux::io
