// Tecplot ASCII files.

#include "fuzz/harness.hpp"
#include "io/table/formats.hpp"

void wallflux::fuzz::feed(const std::string& bytes) {
  if (io::is_tecplot(bytes)) {
    exercise(io::parse_text_table(bytes, "fuzz", {}));
  }
}
