#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/case/case_file.hpp"
#include "io/table/quantity.hpp"
#include "study/conditions.hpp"

/// The [surface.NAME] tables of the steady and the transient studies.
namespace wallflux::io {

/// A surface and the table that serves it.
struct SurfaceTable {
  std::string name;
  std::string key;  ///< Of the table: the surface's name, or its row's.
  Section table;
};

/// In the order of the file. A row's table serves those of its walls that have none of their own.
/// Periodic surfaces have no condition, and are left out.
std::vector<SurfaceTable> surface_tables(const Section& root, const mesh::Geometry& geometry);

/// The times of a transient test, in s.
struct TestSpan {
  double start = 0;
  double end = 0;
  double step = 0;  ///< A history may fall short of either end by this much without a warning.
};

/// What a study lets a value depend on.
struct ValueScope {
  int dimension = 3;  ///< Of the case's points.
  /// With it, values may vary in time, and only h over the surface. Without it, any value may vary
  /// over the surface.
  std::optional<TestSpan> span;
};

/// Reads a temperature, a flux or an h; nothing if the key is absent. It may be
///   a number;
///   a map:      "FILE" or { map = "FILE" };
///   a formula:  { formula = "..." }, in a steady study;
///   a history:  [[time, value], ...] or { file = "FILE" }, in a transient study.
study::Prescribed read_prescribed(const Section& table, const std::string& key, Quantity quantity,
                                  const ValueScope& scope);

/// Reads a surface's conditions, its `coolant` and `unknown`. Which of them may stand together is
/// for each study to check. `passage` is what the geometry tells of the coolant's passage.
study::Conditions read_conditions(const Section& table, const ValueScope& scope,
                                  const inverse::Passage& passage);

}  // namespace wallflux::io
