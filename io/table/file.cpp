#include <fmt/core.h>
#include <minizip/unzip.h>

#include <array>
#include <fstream>
#include <memory>

#include "core/error.hpp"
#include "core/memory.hpp"
#include "io/arrays/array_file.hpp"
#include "io/frames/camera_formats.hpp"
#include "io/memory/held_inputs.hpp"
#include "io/table/formats.hpp"

namespace wallflux::io {
namespace {

/// Reading takes the text, its values and a converted copy of those in use.
void check_memory(const std::string& source, std::uintmax_t bytes) {
  const double needed = 4.0 * static_cast<double>(bytes);
  if (bytes > 64 * limits::mebibyte && bytes <= limits::file_bytes && needed > available_memory()) {
    throw InputError(
        fmt::format("{}: reading it needs about {:.1f} GB of memory and {:.1f} GB are "
                    "free; export less of it",
                    source, needed / 1e9, available_memory() / 1e9));
  }
}

std::string unzip_part(unzFile archive, const std::string& name, const std::string& source) {
  constexpr int ignoring_case = 2;
  if (unzLocateFile(archive, name.c_str(), ignoring_case) != UNZ_OK) {
    return "";
  }
  unz_file_info64 info{};
  bool sound =
      unzGetCurrentFileInfo64(archive, &info, nullptr, 0, nullptr, 0, nullptr, 0) == UNZ_OK &&
      unzOpenCurrentFile(archive) == UNZ_OK;
  if (info.uncompressed_size > limits::file_bytes) {
    throw InputError(fmt::format("{}: unpacks to more than the limit of {} MiB; export less of it",
                                 source, limits::file_bytes / limits::mebibyte));
  }
  check_memory(source, info.uncompressed_size);
  std::string content;
  std::array<char, 65536> chunk{};
  for (int count = 1; sound && count > 0;) {
    count = unzReadCurrentFile(archive, chunk.data(), chunk.size());
    sound = count >= 0 && content.size() <= info.uncompressed_size;
    content.append(chunk.data(), sound ? count : 0);
  }
  // Closing compares the checksum.
  if (!sound || content.size() != info.uncompressed_size ||
      unzCloseCurrentFile(archive) != UNZ_OK) {
    throw InputError(source + ": is damaged or has a password; save it again without one");
  }
  return content;
}

RawTable read_workbook(const std::string& source, const ReadOptions& options) {
  const std::unique_ptr<void, int (*)(unzFile)> archive(unzOpen64(source.c_str()), unzClose);
  if (!archive) {
    throw InputError(source + ": is a workbook or archive that has been cut short; copy it again");
  }
  const auto part = [&](const std::string& name) {
    return unzip_part(archive.get(), name, source);
  };
  return parse_workbook(part, source, options);
}

std::string top_of(const std::filesystem::path& file) {
  std::string top(top_bytes, '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.read(top.data(), static_cast<std::streamsize>(top.size()));
  top.resize(static_cast<std::size_t>(stream.gcount()));
  return top;
}

void refuse_known_binaries(std::string_view top, const std::string& source) {
  static constexpr std::array<std::pair<std::string_view, std::string_view>, 7> binaries = {{
      {"\xD0\xCF\x11\xE0", "an old .xls workbook, or one with a password; save it as .xlsx or CSV"},
      {"#!TDV", "a binary Tecplot file; write it as ASCII (.dat)"},
      {"#!SZPLT", "a binary Tecplot file; write it as ASCII (.dat)"},
      {"CDF\x01", "a classic netCDF file; convert it with nccopy -k nc4"},
      {"CDF\x02", "a classic netCDF file; convert it with nccopy -k nc4"},
      {"TDSm", "a TDMS file; write it as .lvm or CSV"},
      {"\x1F\x8B", "compressed with gzip; unpack it"},
  }};
  for (const auto& [signature, reason] : binaries) {
    if (top.starts_with(signature)) {
      throw InputError(fmt::format("{}: is {}", source, reason));
    }
  }
}

}  // namespace

RawTable read_raw_table(const std::filesystem::path& file, const ReadOptions& options) {
  const std::string source = file.string();
  if (const auto held = held_inputs().tables.find(source); held != held_inputs().tables.end()) {
    return held->second;
  }
  check_file(file);
  const std::string top = top_of(file);
  refuse_known_binaries(top, source);
  refuse_camera_format(file, top);
  if (is_array_file(file, top)) {
    return read_array_table(file, options);
  }
  if (top.starts_with("PK\x03\x04")) {
    return read_workbook(source, options);
  }
  if (is_vtk(top)) {
    return read_vtk(file, top);
  }
  check_memory(source, std::filesystem::file_size(file));
  return parse_text_table(read_bytes(file), source, options);
}

}  // namespace wallflux::io
