#include "study/steady/results/part_outcome.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "bem/hierarchical/tolerance.hpp"
#include "bem/kernel.hpp"
#include "core/rounded.hpp"
#include "study/steady/results/fields.hpp"
#include "study/steady/results/point_values.hpp"
#include "study/steady/results/surfaces.hpp"

namespace wallflux::study::steady {
namespace {

/// Heat rates in W, with the scales against which an imbalance is judged.
struct HeatFlows {
  EnergyBalance balance;
  double turnover = 0;            ///< The heat that passes through the part.
  double through_walls = 1e-300;  ///< Whatever its sign; never zero, since it divides.
};

HeatFlows heat_flows(const Solution& solution, const Setup& setup) {
  HeatFlows flows;
  for (const Surface& surface : setup.surfaces) {
    const auto [values, index] = solution.of(surface);
    double rate = 0;
    for (const auto& [row, area] : values.integral(index)) {
      rate += area * values.values().flux.value[row];
    }
    (setup.is_wall(surface) ? flows.balance.walls : flows.balance.other_surfaces) += rate;
    flows.through_walls += setup.is_wall(surface) ? std::abs(rate) : 0;
    flows.turnover += std::abs(rate) / 2;
  }
  if (solution.part.problem.volume) {
    flows.balance.released = solution.estimate.fields.strengths(0, 0);
    flows.turnover += std::abs(flows.balance.released) / 2;
  }
  flows.balance.imbalance =
      flows.balance.walls + flows.balance.other_surfaces - flows.balance.released;
  return flows;
}

void warn_of_imbalance(const HeatFlows& flows, const MeshedPart& part, const Setup& setup,
                       std::vector<std::string>& warnings) {
  // What a millikelvin drives across the part: below that, nothing flows to be balanced.
  const double negligible = 1e-3 * part.problem.material.conductivity()(0) *
                            std::pow(part.boundary().extent(), setup.geometry.dimension - 2);
  const double imbalance = std::abs(flows.balance.imbalance);
  if (imbalance > 0.01 * std::max(flows.turnover, negligible)) {
    warnings.push_back(
        fmt::format("the heat rates of all surfaces add up to {}% of the heat that flows, not "
                    "to zero; raise mesh.refinement",
                    rounded(100 * imbalance / flows.turnover, 2)));
  }
}

void warn_outside_table(const Solution& solution, const Setup& setup,
                        std::vector<std::string>& warnings) {
  double least = infinity;
  double greatest = -infinity;
  for (const Surface& surface : setup.surfaces) {
    const auto [values, index] = solution.of(surface);
    for (const auto& [row, area] : values.integral(index)) {
      least = std::min(least, values.values().temperature.value[row]);
      greatest = std::max(greatest, values.values().temperature.value[row]);
    }
  }
  if (least <= 0) {
    warnings.push_back(
        fmt::format("the temperature falls to {:.4g} K, below absolute zero; check the signs and "
                    "units of the fluxes",
                    least));
  } else if (const Property& table = setup.materials.common.conductivity;
             !solution.part.problem.volume && !(table.covers(least) && table.covers(greatest))) {
    warnings.push_back(
        fmt::format("the part spans {:.5g} to {:.5g} K, beyond the table of material.conductivity, "
                    "whose end values are used there; extend it",
                    least, greatest));
  }
}

}  // namespace

void read_out(const Solution& solution, const Setup& setup, const std::vector<Placement>& probes,
              PartOutcome& outcome) {
  const MeshedPart& part = solution.part;
  const HeatFlows flows = heat_flows(solution, setup);
  outcome.balance = flows.balance;
  for (const bool walls : {true, false}) {
    for (const Surface& surface : setup.surfaces) {
      if (setup.is_wall(surface) == walls) {
        outcome.surfaces.push_back(surface_outcome(solution, setup, surface,
                                                   flows.balance.imbalance / flows.through_walls,
                                                   outcome.warnings));
      }
    }
  }
  warn_of_imbalance(flows, part, setup, outcome.warnings);
  warn_outside_table(solution, setup, outcome.warnings);
  outcome.warnings.insert(outcome.warnings.end(), part.warnings.begin(), part.warnings.end());
  outcome.discretisation = {part.unknowns(),
                            part.elements(),
                            std::string(bem::vector_instructions()),
                            solution.estimate.compression_error,
                            bem::compression_tolerance,
                            setup.geometry.dimension,
                            part.engine};
  if (const auto& volume = part.problem.volume) {
    const Vector temperature = inverse::interior_temperature(solution.estimate.problem->material,
                                                             solution.estimate.fields);
    outcome.discretisation.flattened_cells = volume->mesh().flattened_cells;
    outcome.bodies = read_bodies(*volume->elements, temperature);
    warn_beyond_tables(setup.materials, *volume->elements, temperature, 1e-4, outcome.warnings);
  }
  if (!probes.empty()) {
    outcome.probes = values_at(solution, setup.output.probes.points, probes);
  }
  add_fields(solution, setup, outcome);
}

}  // namespace wallflux::study::steady
