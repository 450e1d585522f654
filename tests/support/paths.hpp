#pragma once

#include <filesystem>
#include <string>

namespace wallflux::test {

std::filesystem::path source_folder();
std::filesystem::path program();

std::string read_file(const std::filesystem::path& file);

/// An empty folder that is removed with everything in it when the test ends.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Writes the bytes of `content` to the file `name` and returns its path.
  std::filesystem::path write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace wallflux::test
