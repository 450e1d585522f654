#include <fmt/format.h>

#include "report/bodies.hpp"
#include "report/transient/sections.hpp"
#include "report/view.hpp"

namespace wallflux::report {
namespace {

using study::transient::SensorGroup;
using study::transient::Setup;

void summarise_readings(const Setup& setup, Summary& summary) {
  for (const SensorGroup& group : setup.sensor_groups) {
    summary.set({"readings", group.name, "points"}, group.points);
    summary.set({"readings", group.name, "sensors"}, group.count);
    summary.set({"readings", group.name, "dead"}, group.dead);
    summary.set({"readings", group.name, "noise"}, group.noise);
  }
}

/// What a check and a run have in common.
Result begin_result(const study::TransientCase& test, const Setup& setup) {
  Result result{.title = test.is_inverse() ? "Transient estimate: " + transient::method_name(test)
                                           : "Transient conduction",
                .warnings = setup.warnings,
                .timing = setup.timing};
  const mesh::VolumeMesh& mesh = setup.mesh;
  result.summary.set({"seed"}, static_cast<long>(test.seed));
  result.summary.set({"dimension"}, long{mesh.radial_axis ? 3 : mesh.dimension});
  result.summary.set({"unknowns"}, std::ssize(mesh.points));
  result.summary.set({"mesh", "cells"}, std::ssize(mesh.cells));
  result.summary.set({"mesh", "flattened_cells"}, long{mesh.flattened_cells});
  result.summary.set({"time", "steps"}, long{test.times.steps});
  result.summary.set({"time", "step"}, test.times.step);
  summarise_readings(setup, result.summary);
  return result;
}

std::string describe_mesh(const mesh::VolumeMesh& mesh, const fem::TimeGrid& times) {
  return fmt::format("{} quadratic cells in {}D{}, {} nodes; {} steps of {} s", mesh.cells.size(),
                     mesh.dimension, mesh.radial_axis ? " about an axis" : "", mesh.points.size(),
                     times.steps, rounded(times.step));
}

}  // namespace

Result present(const study::TransientCase& test, const study::TransientOutcome& outcome) {
  Result result = begin_result(test, outcome.setup);
  if (outcome.discretisation_error) {
    result.summary.set({"mesh", "temperature_error"}, *outcome.discretisation_error);
  }
  transient::add_surfaces(test, outcome, result);
  for (const study::ViewFit& view : outcome.setup.views) {
    add_view(view, result);
  }
  add_bodies(outcome.bodies, outcome.times, outcome.setup.mesh.dimension, result);
  transient::add_fields(outcome, result);
  transient::add_probes(test, outcome, result);
  if (outcome.inference) {
    transient::add_boiling(outcome, result);
    transient::add_fit(outcome, result);
    transient::add_method(test, outcome, result);
    transient::add_budget(test, outcome, result);
    transient::add_repeated_noise(test, outcome, result);
  } else {
    transient::add_simulated(test, outcome, result);
  }
  result.headline.push_back(describe_mesh(outcome.setup.mesh, test.times));
  return result;
}

Result present(const study::TransientCase& test, const study::TransientCheck& checked) {
  const Setup& setup = checked.setup;
  Result result = begin_result(test, setup);
  for (const SensorGroup& group : setup.sensor_groups) {
    result.headline.push_back(fmt::format("Readings of {}: {} sensors with a noise of {} K",
                                          group.name, group.count, rounded(group.noise, 2)));
  }
  for (const study::ViewFit& view : setup.views) {
    add_view(view, result);
  }
  if (test.is_inverse()) {
    result.grids.push_back(transient::sensor_grid(setup));
  }
  result.headline.push_back(describe_mesh(setup.mesh, test.times));
  for (const transient::MeshedSurface& surface : setup.surfaces) {
    result.headline.push_back(fmt::format("Surface {}: {}, area {} m2", surface.name,
                                          surface.unknown ? "unknown" : "known",
                                          rounded(surface.area)));
  }
  result.headline.push_back(fmt::format(
      "A forward solve takes roughly {} s{}, in {} GB.", rounded(checked.solve_seconds, 1),
      test.is_inverse() ? fmt::format(" and the estimate {} s", rounded(checked.run_seconds, 1))
                        : "",
      rounded(checked.bytes / 1e9, 2)));
  result.summary.set({"estimated_seconds"}, checked.run_seconds);
  result.grids.push_back(transient::boundary_grid(setup));
  return result;
}

}  // namespace wallflux::report
