#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "core/samples.hpp"
#include "io/case_file.hpp"

namespace wallflux::io {

/// What a column holds. This settles its usual names and the units that it may carry.
enum class Quantity { plain, x, y, z, time, temperature, flux, coefficient };

struct TableState;

/// A table in any layout that wallflux reads, recognised from its content. Values come back in SI
/// with NaN where one is missing. Faults throw an InputError with the file, line, value and mend.
class Table {
 public:
  /// Reads the file that `key` names. Keys beside it in `section` settle units, column names and
  /// whatever the file leaves ambiguous. What was understood goes to the section's notes.
  Table(const Section& section, const std::string& key);
  /// A table outside any case file; a column without a unit is taken as SI.
  explicit Table(const std::filesystem::path& file);

  const std::string& source() const;
  std::size_t rows() const;
  /// The headers, without their units.
  std::vector<std::string> names() const;

  /// The column that goes by one of the quantity's usual names.
  bool has(Quantity quantity) const;
  std::vector<double> column(Quantity quantity) const;
  /// The column of this name, converted as `quantity`.
  bool has(const std::string& name) const;
  std::vector<double> column(const std::string& name, Quantity quantity = Quantity::plain) const;

  /// One point per row; a missing coordinate is refused.
  std::vector<Vec3> points(int dimension) const;

  /// Columns headed like "T [K] @ t=0.5": values[i] is the column at times[i].
  struct History {
    std::vector<double> times;
    std::vector<std::vector<double>> values;
  };
  History history(Quantity quantity) const;

 private:
  std::shared_ptr<TableState> state_;
};

/// The rows of a table that hold `quantity`; the others are skipped and counted in a note.
Samples read_samples(const Section& section, const std::string& key, Quantity quantity,
                     int dimension);

/// What was measured on one surface. `flux` is empty for a camera alone.
struct SurfaceReadings {
  Samples temperature;  ///< K
  Samples flux;         ///< W/m2, positive out of the solid once `flux_sign` is applied
};

/// Reads `measured`, one file or several, and `flux_sign` from a [surface.NAME] table.
SurfaceReadings read_surface_readings(const Section& surface, int dimension);

}  // namespace wallflux::io
