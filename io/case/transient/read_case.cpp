#include "io/case/transient/read_case.hpp"

#include <fmt/format.h>

#include "io/case/geometry_section.hpp"
#include "io/case/materials.hpp"
#include "io/case/transient/sections.hpp"
#include "io/table/table.hpp"

namespace wallflux::io {
namespace transient {
namespace {

void read_part(const Section& root, TransientCase& test) {
  test.geometry = read_geometry(root);
  const Section geometry = root.section("geometry");
  if (!test.geometry.channels.empty() || test.geometry.region) {
    geometry.refuse(test.geometry.region ? "detect" : "channel",
                    "filled channels serve the steady sink method; draw the passage");
  }
  test.mesh.radial_axis = read_radial_axis(root, test.geometry);
  const Section mesh = root.section("mesh");
  test.mesh.refinement = mesh.number_or("refinement", 1, {0.1, 100});
  test.mesh.size = mesh.has("size") ? mesh.length("size") : 0;
}

void read_start(const Section& root, bool inverse, TransientCase& test) {
  const Section initial = root.section("initial");
  if (!initial.flag_or("steady", false)) {
    test.initial_temperature = initial.temperature("temperature");
  } else if (inverse) {
    initial.ignore("temperature", "the start is the steady field that fits the first readings");
  } else {
    initial.refuse("steady",
                   "a steady start is fitted to readings, and a run without an unknown surface has "
                   "none; give initial.temperature");
  }
}

void read_probes(const Section& output, TransientCase& test) {
  const Table table(output, "probes");
  test.probes = table.points(test.geometry.dimension);
  test.probe_times.assign(test.probes.size(), missing);
  if (table.has(Quantity::time)) {
    test.probe_times = table.column(Quantity::time);
  }
  const fem::TimeGrid& times = test.times;
  for (std::size_t row = 0; row < test.probes.size(); ++row) {
    const double time = test.probe_times[row];
    if (time < times.time(-0.01) || time > times.time(times.steps + 0.01)) {
      output.refuse("probes",
                    fmt::format("{}: t = {:g} s is outside the run, from {:g} s to {:g} s",
                                table.where(row), time, times.start, times.end()));
    }
  }
}

void read_output(const Section& root, TransientCase& test) {
  const Section output = root.section("output");
  test.snapshots = static_cast<int>(output.integer_or("snapshots", test.snapshots, {0, 10000}));
  if (output.has("probes")) {
    read_probes(output, test);
  }
}

void read_simulation(const Section& root, TransientCase& test) {
  for (const char* key : {"inverse", "noise_study"}) {
    if (root.has(key)) {
      root.refuse(key, "no surface is sought; give one unknown = \"smooth\", or remove this");
    }
  }
  read_uncertainties(root, test, false);
  const Section simulate = root.section("simulate");
  const double duration = test.times.end() - test.times.start;
  test.simulated_interval =
      simulate.number_or("interval", test.times.step, {duration / 2e6, 1.001 * duration});
  test.seed = simulate.integer_or("seed", 1, non_negative);
}

}  // namespace
}  // namespace transient

study::TransientCase read_transient_case(const Section& root) {
  study::TransientCase test{root.origin()};
  const Section surfaces = root.section("surface");
  const bool inverse = std::ranges::any_of(surfaces.keys(), [&](const std::string& name) {
    return surfaces.section(name).has("unknown");
  });
  transient::read_part(root, test);
  transient::read_start(root, inverse, test);
  transient::read_measurements(root, inverse, test);
  transient::read_times(root, inverse, test);
  test.materials = read_materials(root, test.geometry,
                                  TestSpan{test.times.start, test.times.end(), test.times.step});
  transient::read_surfaces(root, test);
  if (inverse) {
    test.estimation = transient::read_estimation(root, test);
    test.seed = root.section("noise_study").integer_or("seed", 1, non_negative);
    root.ignore("simulate", "only a run without an unknown surface simulates readings");
  } else {
    transient::read_simulation(root, test);
  }
  transient::read_output(root, test);
  return test;
}

}  // namespace wallflux::io
