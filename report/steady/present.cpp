#include "report/steady/present.hpp"

#include <fmt/format.h>

#include "report/bodies.hpp"
#include "report/locate/channels.hpp"
#include "report/steady/description.hpp"
#include "report/steady/fields.hpp"
#include "report/steady/fit.hpp"
#include "report/steady/search.hpp"
#include "report/steady/simulated.hpp"
#include "report/steady/surfaces.hpp"
#include "report/view.hpp"

namespace wallflux::report {
namespace {

constexpr const char* forward_title = "Forward study";
constexpr const char* inverse_title = "Steady inverse study";

Result present_part(const std::string& title, const study::steady::Setup& setup,
                    const study::steady::PartOutcome& outcome) {
  const int dimension = setup.radial_axis ? 3 : setup.geometry.dimension;
  Result result{.title = title, .warnings = outcome.warnings, .timing = outcome.timing};
  steady::add_surfaces(outcome.surfaces, dimension, result);
  result.summary.set({"energy_balance", "walls"}, outcome.balance.walls);
  result.summary.set({"energy_balance", "other_surfaces"}, outcome.balance.other_surfaces);
  result.summary.set({"energy_balance", "imbalance"}, outcome.balance.imbalance);
  if (!outcome.bodies.bodies.empty()) {
    result.summary.set({"energy_balance", "released"}, outcome.balance.released);
    result.summary.set({"mesh", "flattened_cells"}, outcome.discretisation.flattened_cells);
  }
  add_bodies(outcome.bodies, {}, outcome.discretisation.dimension, result);

  const study::steady::Discretisation& mesh = outcome.discretisation;
  result.summary.set({"dimension"}, static_cast<long>(dimension));
  steady::add_engine(mesh.engine, result.summary);
  result.summary.set({"unknowns"}, mesh.unknowns);
  result.summary.set({"elements"}, mesh.elements);
  result.summary.set({"vector_instructions"}, mesh.vector_instructions);
  if (mesh.compression_error > 0) {
    result.summary.set({"compression_error"}, mesh.compression_error);
    result.summary.set({"compression_tolerance"}, mesh.compression_tolerance);
  }
  return result;
}

void add_fields(const study::steady::Setup& setup, const study::steady::PartOutcome& outcome,
                bool walls_estimated, Result& result) {
  if (outcome.probes) {
    steady::add_probes(setup.output.probes.points, *outcome.probes, setup.geometry.dimension,
                       result);
  }
  steady::add_grids(outcome, setup.output.interior_field, walls_estimated, result);
}

}  // namespace

Result present(const study::ForwardCase& input, const study::ForwardOutcome& outcome) {
  Result result = present_part(forward_title, input, outcome);
  add_fields(input, outcome, false, result);
  if (input.simulation) {
    steady::add_simulated_readings(outcome, input.geometry.dimension, result);
    result.summary.set({"seed"}, input.simulation->seed);
  }
  result.summary.set({"solves"}, outcome.solves);
  result.summary.set({"factorisations"}, outcome.factorisations);
  return result;
}

Result present(const study::SteadyCase& input, const study::SteadyOutcome& outcome) {
  Result result = present_part(inverse_title, input, outcome);
  for (const study::ViewFit& view : outcome.views) {
    add_view(view, result);
  }
  steady::add_fit(outcome.fit, outcome.discretisation.dimension, result);
  add_fields(input, outcome, true, result);
  if (outcome.optimum) {
    steady::add_optimiser(*outcome.optimum, input.method.optimiser, result);
  }
  if (outcome.sinks) {
    steady::add_sinks(*outcome.sinks, input.geometry.dimension, result);
  }
  if (outcome.anchors) {
    steady::add_anchors(*outcome.anchors, result);
  }
  if (outcome.search) {
    steady::add_channels(*outcome.search, input, result);
  }
  return result;
}

Result present(const study::ForwardCase& input, const study::SteadyCheck& found) {
  Result result{.title = forward_title};
  steady::add_description(input, found, result);
  return result;
}

Result present(const study::SteadyCase& input, const study::SteadyCheck& found) {
  Result result{.title = inverse_title};
  steady::add_description(input, found, result);
  if (found.sinks > 0) {
    result.headline.push_back(fmt::format("{} sinks stand for the hidden walls.", found.sinks));
  }
  return result;
}

}  // namespace wallflux::report
