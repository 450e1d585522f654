#pragma once

#include <fmt/format.h>

#include <cmath>

#include "tests/support/paths.hpp"
#include "tests/support/program.hpp"

namespace wallflux::test {

inline std::filesystem::path example(const std::string& file) {
  return source_folder() / "cases" / file;
}

/// A finished run.
struct Run {
  std::filesystem::path folder;
  Outcome outcome;
  Json summary;

  Run(const std::filesystem::path& file, std::filesystem::path out,
      const std::vector<std::string>& overrides = {})
      : folder(std::move(out)),
        outcome(run_case(file, folder, overrides)),
        summary(folder / "summary.json") {}

  std::vector<double> probes(const std::string& name) const {
    return Csv(folder / "probes.csv")[name];
  }
  /// The share of the true values at the probes that the 95% band holds.
  double held(const std::string& name, const std::vector<double>& truth) const {
    const std::vector<double> low = probes(name + "_low");
    const std::vector<double> high = probes(name + "_high");
    double count = 0;
    for (std::size_t i = 0; i < truth.size(); ++i) {
      count += low[i] <= truth[i] && truth[i] <= high[i] ? 1 : 0;
    }
    return count / static_cast<double>(truth.size());
  }
  bool holds(const std::string& key, double truth) const {
    return summary.number(key + "_low") <= truth && truth <= summary.number(key + "_high");
  }
};

/// The one-slot example's plate, which is quick to solve. Each test adds its own conditions.
inline const std::string slotted_plate = R"(
format = 1
length_unit = "mm"
geometry.plate = { min = [-40, -15], max = [40, 0] }
geometry.hole = [{ name = "slot", shape = "slot", exit = [0, 0], width = 5, angle = 45 }]
surface.sides.flux = 0
output.probes = "points.csv"
)";

inline void write_slot_probes(const Scratch& scratch) {
  scratch.write("points.csv", read_file(example("one-slot/points.csv")));
}

}  // namespace wallflux::test
