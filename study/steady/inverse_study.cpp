#include <fmt/format.h>

#include "core/rounded.hpp"
#include "inverse/steady/wall_method.hpp"
#include "study/steady/locate/channel_fit.hpp"
#include "study/steady/locate/locating_study.hpp"
#include "study/steady/locate/search_model.hpp"
#include "study/steady/model/sensors.hpp"
#include "study/steady/model/settling.hpp"
#include "study/steady/model/sinks.hpp"
#include "study/steady/model/tube_section.hpp"
#include "study/steady/model/views.hpp"
#include "study/steady/results/description.hpp"
#include "study/steady/results/fit.hpp"
#include "study/steady/results/inputs.hpp"
#include "study/steady/results/part_outcome.hpp"
#include "study/steady/results/sink_error.hpp"
#include "study/steady/study.hpp"
#include "study/steady/validation.hpp"

namespace wallflux::study {
namespace {

using namespace steady;

/// The share of their range to which temperatures and conductivities agree.
constexpr double inverse_settling = 2e-3;

struct InverseModel {
  MeshedPart part;
  InputCatalogue inputs;
  ChannelFit channels;
  inverse::Sinks sinks;
  std::vector<Placement> probes;
  std::vector<PlacedSensor> sensors;
};

InverseModel prepare(const SteadyCase& input, Cache& cache) {
  validate(input);
  const SinkOptions* sinks = input.method.uses_sinks() ? &input.method.sinks : nullptr;
  InverseModel model{mesh_part(input, sinks, cache, input.views)};
  add_stated_positions(input.uncertainties, model.part);
  model.sensors = add_sensors(input, model.part);
  require_readings_on_each_body(input, model.part);
  model.inputs = InputCatalogue(input, model.part);
  model.channels = ChannelFit(input, model.part, model.inputs);
  if (sinks != nullptr) {
    model.sinks = sinks_of(*sinks, input, model.part);
  }
  model.probes =
      place_list(model.part, input, input.output.probes, input.origin.section("output"), "probes");
  return model;
}

/// Runs the case's method, and leaves the record of its search in the outcome.
inverse::SteadyEstimate estimate_walls(const SteadyCase& input, const InverseModel& model,
                                       Cache& cache, SteadyOutcome& outcome) {
  const Method& method = input.method;
  const inverse::SteadyProblem& problem = model.part.problem;
  if (method.kind == Method::Kind::wall) {
    return estimate_by_wall(problem, model.inputs.inputs(), cache, outcome.timing);
  }
  if (method.kind == Method::Kind::anchors) {
    inverse::AnchorEstimate found =
        estimate_by_anchors(problem, method.anchors, method.optimiser, outcome.timing);
    outcome.optimum = found.optimum;
    outcome.anchors = {found.curve,
                       {found.anchors, {found.anchor_flux.begin(), found.anchor_flux.end()}}};
    return std::move(found.estimate);
  }
  inverse::SinkEstimate found =
      method.sinks.dissertation
          ? estimate_as_dissertation(
                problem, model.sinks,
                dissertation_options(*method.sinks.dissertation, input.geometry), method.optimiser,
                outcome.timing)
          : estimate_by_sinks(problem, model.inputs.inputs(), model.sinks, method.optimiser, cache,
                              outcome.timing);
  outcome.optimum = found.optimum;
  return std::move(found.estimate);
}

SinkOutcome sink_outcome(const Solution& solution, const inverse::Sinks& sinks) {
  const bem::Boundary& boundary = *solution.estimate.problem->boundary;
  const Vector strengths = -solution.estimate.flux_factor * solution.estimate.fields.strengths;
  SinkOutcome outcome{.strengths = {strengths.begin(), strengths.end()}, .total = strengths.sum()};
  for (std::size_t s = 0; s < sinks.sources.size(); ++s) {
    outcome.points.push_back(solution.estimate.sources[s].point);
    outcome.walls.push_back(solution.part.hidden[sinks.walls[s]]->name);
  }
  for (const inverse::Sinks::Cap& cap : sinks.caps) {
    for (const int node : boundary.nodes_of(cap.elements)) {
      outcome.through_caps +=
          boundary.nodes()[node].area * solution.outer.values().flux.value[node];
    }
  }
  return outcome;
}

void warn_of_search(const inverse::Optimum& optimum, std::vector<std::string>& warnings) {
  if (!optimum.unique) {
    warnings.emplace_back(
        "the data cannot tell some of the unknowns apart, so many answers fit as well as this one; "
        "use fewer");
  }
  if (optimum.gap > inverse::acceptable_gap) {
    warnings.push_back(
        fmt::format("the genetic algorithm ended {}% above the exact minimum; "
                    "inverse.optimizer = \"direct\" reaches it",
                    rounded(100 * optimum.gap, 2)));
  }
}

}  // namespace

SteadyOutcome run(const SteadyCase& input, Cache& cache) {
  return input.geometry.has_sought_channels() ? run_with_search(input, cache)
                                              : run_in_place(input, cache);
}

SteadyOutcome steady::run_in_place(const SteadyCase& given, Cache& cache) {
  const SteadyCase input = as_section(given);
  SteadyOutcome outcome;
  std::optional<Timed> stage(std::in_place, outcome.timing, "mesh");
  InverseModel model = prepare(input, cache);

  stage.emplace(outcome.timing, "estimation");
  inverse::SteadyEstimate estimate;
  const auto solve = [&]() -> const bem::Fields& {
    return (estimate = estimate_walls(input, model, cache, outcome)).fields;
  };
  solve_until_settled(model.part.problem, inverse_settling, solve, outcome.warnings);

  stage.emplace(outcome.timing, "findings");
  Solution solution(model.part, std::move(estimate));
  read_out(solution, input, model.probes, outcome);
  if (outcome.probes) {
    unfold_vectors(given, given.output.probes.points, outcome.probes->flux_vector);
  }
  outcome.views = model.part.views;
  outcome.fit = assess_fit(solution, model.sensors, outcome.warnings);
  mark_blocked(input, outcome.surfaces, solution.estimate);
  assess_inputs(model.inputs, solution.estimate, outcome.fit, outcome.warnings);
  if (input.geometry.has_sought_channels()) {
    outcome.search = {model.channels.read_out(solution.estimate)};
  }
  if (outcome.optimum) {
    warn_of_search(*outcome.optimum, outcome.warnings);
  }
  if (input.method.uses_sinks()) {
    outcome.sinks = sink_outcome(solution, model.sinks);
    warn_of_sink_error(outcome.surfaces, outcome.warnings);
  }
  if (outcome.anchors && !outcome.anchors->curve.has_corner &&
      std::isnan(input.method.anchors.beta)) {
    outcome.warnings.emplace_back(
        "the L-curve has no corner, so the most smoothing that the noise allows was taken; "
        "inverse.anchors.beta sets another");
  }
  stage.reset();
  return outcome;
}

SteadyCheck check(const SteadyCase& input) {
  const SteadyCase section = as_section(input);
  Cache cache;
  long sinks = 0;
  std::optional<SearchModel> search;
  SteadyCheck found = describe(section, [&] {
    if (section.geometry.has_sought_channels()) {
      search.emplace(section, cache);
    }
    if (section.geometry.region) {
      return search->part();
    }
    InverseModel model = prepare(section, cache);
    sinks = std::ssize(model.sinks.sources);
    return std::move(model.part);
  });
  found.sinks = sinks;
  return found;
}

}  // namespace wallflux::study
