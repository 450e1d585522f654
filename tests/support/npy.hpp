#pragma once

#include <string>
#include <vector>

namespace wallflux::test {

/// The bytes of a NumPy file, as in npy("<f4", "(2, 3)", values).
template <class Value>
std::string npy(const std::string& type, const std::string& shape, const std::vector<Value>& values,
                bool fortran_order = false) {
  std::string header = "{'descr': '" + type +
                       "', 'fortran_order': " + (fortran_order ? "True" : "False") +
                       ", 'shape': " + shape + ", }";
  header.resize(117, ' ');
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + '\n' +
         std::string(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value));
}

}  // namespace wallflux::test
