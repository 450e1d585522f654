#pragma once

#include <catch2/catch.hpp>
#include <string>
#include <vector>

#include "core/error.hpp"
#include "tests/support/paths.hpp"

namespace wallflux::test {

/// The message of the InputError that `read` throws; empty if it throws none.
template <class Read>
std::string refusal(Read read) {
  try {
    read();
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

inline std::string joined(const std::vector<std::string>& lines) {
  std::string text;
  for (const std::string& line : lines) {
    text += line + '\n';
  }
  return text;
}

/// ASCII or Latin-1 text as UTF-16, without a byte-order mark.
inline std::string utf16(const std::string& text, bool big_endian = false) {
  std::string bytes;
  for (const char c : text) {
    bytes += {big_endian ? '\0' : c, big_endian ? c : '\0'};
  }
  return bytes;
}

}  // namespace wallflux::test
