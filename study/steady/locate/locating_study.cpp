#include "study/steady/locate/locating_study.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/steady/locate/findings.hpp"
#include "study/steady/locate/search_model.hpp"
#include "study/steady/locate/shapes.hpp"
#include "study/steady/model/sensors.hpp"
#include "study/steady/results/fit.hpp"
#include "study/steady/results/part_outcome.hpp"

namespace wallflux::study::steady {
namespace {

using inverse::locate::Layout;
using inverse::locate::Placed;

/// The final fit is linear in the moves, which errs by about a move squared over the diameter. So
/// the channels are meshed again after one of more than so many diameters.
constexpr double linear_move = 0.04;
constexpr int most_meshes = 4;
constexpr int most_settlings = 30;

/// The case with its channels in these places, and without those that the layout lacks.
SteadyCase case_with(const SteadyCase& input, const Layout& layout) {
  SteadyCase placed = input;
  // With the places given, the strengths have one minimum.
  placed.method.optimiser.method = inverse::Optimiser::direct;
  placed.geometry.channels.clear();
  std::erase_if(placed.surfaces, [](const Surface& surface) { return surface.is_hidden(); });
  for (const mesh::Channel& drawn : input.geometry.channels) {
    if (std::ranges::none_of(layout,
                             [&](const Placed& one) { return one.channel().name == drawn.name; })) {
      placed.geometry.buried.push_back(drawn);  // Its caps, if it has any, join their faces.
    }
  }
  if (input.geometry.region && layout.empty()) {
    placed.geometry.buried = {mesh::middle_of(*input.geometry.region, input.geometry.dimension)};
  }
  for (std::size_t c = 0; c < layout.size(); ++c) {
    mesh::Channel& channel = placed.geometry.channels.emplace_back(layout[c].channel());
    Surface& surface = placed.surfaces.emplace_back(*input.find(channel.name));
    surface.row = input.geometry.region ? channel.name : "";
    surface.name = channel.name = channel_name(input, layout, c);
    for (std::size_t p = 0; !input.geometry.region && p < input.output.probes.points.size(); ++p) {
      const Vec3& probe = input.output.probes.points[p];
      if (const Vec3 moved = carried(probe, layout[c].passage->leeway.drawn(), channel);
          moved != probe) {
        placed.output.probes.points[p] = moved;
      }
    }
  }
  return placed;
}

/// A part that has no channel leaves nothing to estimate, but its fit is still judged.
SteadyOutcome run_solid(const SteadyCase& input, Cache& cache) {
  SteadyOutcome outcome;
  std::optional<Timed> stage(std::in_place, outcome.timing, "mesh");
  MeshedPart part = mesh_part(input, nullptr, cache, input.views);
  const std::vector<PlacedSensor> sensors = add_sensors(input, part);
  const std::vector<Placement> probes =
      place_list(part, input, input.output.probes, input.origin.section("output"), "probes");

  stage.emplace(outcome.timing, "estimation");
  const inverse::SteadyProblem& problem = part.problem;
  const inverse::ResponseModel model(problem, inverse::conditions_for(problem), {}, outcome.timing);
  inverse::Response solved =
      model.respond(inverse::known_data(problem, model.solver().conditions()));
  Vector lacking = Vector::Zero(problem.boundary->size());
  for (int round = 0; round < most_settlings; ++round) {
    for (Index node = 0; node < lacking.size(); ++node) {
      if (const bem::Law& law = problem.laws[node]; !law.is_linear(problem.material)) {
        lacking[node] =
            law.outflow(problem.material.temperature(solved.fields.potential(node, 0))) -
            solved.fields.flux(node, 0);
      }
    }
    if (lacking.norm() <= 1e-7 * solved.fields.flux.norm()) {
      break;
    }
    solved.add(model.respond(lacking));
  }

  stage.emplace(outcome.timing, "findings");
  const Solution solution(part, inverse::estimate_from(problem, model, solved));
  read_out(solution, input, probes, outcome);
  outcome.views = part.views;
  outcome.fit = assess_fit(solution, sensors, outcome.warnings);
  stage.reset();
  return outcome;
}

/// Moves the layout after the final fit, as far as there is room. False if it need not move.
bool follow(Layout& layout, const SteadyCase& placed, const std::vector<ChannelOutcome>& fitted,
            const std::vector<bem::Target>& sensors) {
  Layout wanted = layout;
  bool moves_far = false;
  for (std::size_t c = 0; c < layout.size(); ++c) {
    mesh::Channel channel = placed.geometry.channels[c];
    const auto own = std::ranges::find(fitted, channel.name, &ChannelOutcome::name);
    if (own == fitted.end()) {
      continue;
    }
    channel.centreline = own->found->centreline;
    channel.diameter = own->found->diameter;
    const mesh::Leeway& leeway = layout[c].passage->leeway;
    wanted[c].moves = leeway.moves_to(channel);
    // What the data hardly feel would wander for ever, and its error is lost in its band.
    for (int k = 0; k < leeway.size(); ++k) {
      const double move = std::abs(wanted[c].moves[k] - layout[c].moves[k]) / channel.diameter;
      const double band =
          k < leeway.shifts() ? own->widest_region : own->diameter->high - channel.diameter;
      moves_far = moves_far || (move > linear_move && square(move) > 0.1 * band / channel.diameter);
    }
    leeway.confine(wanted[c].moves, inverse::locate::fit_slack);
  }
  for (int halving = 0; moves_far && halving < 5; ++halving) {
    if (inverse::locate::intrusion(wanted, sensors) == 0) {
      layout = wanted;
      break;
    }
    for (std::size_t c = 0; c < layout.size(); ++c) {
      std::ranges::transform(wanted[c].moves, layout[c].moves, wanted[c].moves.begin(),
                             [](double a, double b) { return (a + b) / 2; });
    }
  }
  return moves_far;
}

}  // namespace

SteadyOutcome run_with_search(const SteadyCase& input, Cache& cache) {
  Timing timing;
  std::optional<Timed> stage(std::in_place, timing, "mesh");
  const SearchModel model(input, cache);
  stage.emplace(timing, "search");
  const inverse::locate::Findings findings = model.search(timing);
  stage.reset();

  Layout layout = findings.best.layout;
  SteadyOutcome outcome;
  int meshes = 0;
  bool moving = true;
  for (; moving && meshes < most_meshes; ++meshes) {
    const SteadyCase placed = case_with(input, layout);
    outcome = layout.empty() ? run_solid(placed, cache) : run_in_place(placed, cache);
    for (const auto& [name, seconds] : outcome.timing) {
      timing[name] += seconds;
    }
    moving = outcome.search &&
             follow(layout, placed, outcome.search->channels, model.part().problem.sensors.places);
  }
  if (moving) {
    outcome.warnings.push_back(fmt::format(
        "the channels were still moving after {} meshes, so their places and regions are not to "
        "be trusted; check their diameters, and the other inputs",
        meshes));
  }
  outcome.timing = timing;
  outcome.search = {outcome.search ? outcome.search->channels : std::vector<ChannelOutcome>(),
                    outline_of(model.part().boundary().mesh()),
                    findings.evaluations,
                    findings.local_fits,
                    meshes,
                    model.part().boundary().size(),
                    std::sqrt(findings.best.cost / std::max(1.0, findings.best.freedom)),
                    findings.costs};
  add_findings(outcome, input, model, findings);
  return outcome;
}

}  // namespace wallflux::study::steady
