#pragma once

#include <cstddef>

/// Input beyond these sizes is refused at once. docs/input-files.md states them.
namespace wallflux::io::limits {

inline constexpr std::size_t mebibyte = std::size_t{1} << 20U;

inline constexpr std::size_t file_bytes = 8192 * mebibyte;
inline constexpr std::size_t case_file_bytes = 16 * mebibyte;
inline constexpr std::size_t case_file_keys = 20'000;
inline constexpr std::size_t line_bytes = 64 * mebibyte;
/// Tables, arrays and XML elements inside one another.
inline constexpr std::size_t nesting = 32;
inline constexpr std::size_t columns = 200'000;
inline constexpr std::size_t sheets = 1000;
/// Rows times columns of one table.
inline constexpr std::size_t cells = 1'000'000'000;
/// A file that declares more than this is damaged: every value that it holds takes a byte or more.
inline constexpr std::size_t cells_per_byte = 16;

}  // namespace wallflux::io::limits
