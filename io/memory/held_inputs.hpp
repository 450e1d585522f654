#pragma once

#include <filesystem>
#include <map>
#include <string>

#include "io/table/raw.hpp"

namespace wallflux::io {

/// Tables and images that a caller has in memory. A case names them where it would name files.
struct HeldInputs {
  std::map<std::string, RawTable> tables;
  /// Each leads to a file in memory, in NumPy's format.
  std::map<std::string, std::filesystem::path> images;
  /// The case's own name, if its text was composed for the caller, to whom its lines mean nothing.
  std::string composed_case;

  bool holds(const std::string& name) const {
    return tables.contains(name) || images.contains(name);
  }
};

/// Those of this process. Fill them before any case is read.
HeldInputs& held_inputs();

}  // namespace wallflux::io
