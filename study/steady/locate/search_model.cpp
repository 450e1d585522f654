#include "study/steady/locate/search_model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/point_text.hpp"
#include "mesh/surface/channel.hpp"
#include "study/steady/model/sensors.hpp"
#include "study/steady/model/transfer.hpp"
#include "study/steady/model/views.hpp"
#include "study/steady/validation.hpp"

namespace wallflux::study::steady {
namespace {

std::vector<mesh::Channel> channels_to_bury(const mesh::Geometry& geometry) {
  return geometry.region ? std::vector{mesh::middle_of(*geometry.region, geometry.dimension)}
                         : geometry.channels;
}

void check_sought(const SteadyCase& input, const std::vector<mesh::Channel>& channels) {
  if (!input.method.gives_bands()) {
    input.origin.section("inverse").refuse(
        input.method.uses_sinks() ? "formulation" : "method",
        "gives no bands, without which a channel cannot be sought; remove this key");
  }
  if (!input.method.sinks.positions.empty()) {
    input.origin.section("inverse").section("sinks").refuse(
        "positions", "the sinks of a sought channel move with it; remove this key");
  }
  for (const mesh::Channel& channel : channels) {
    const Surface* surface = input.find(channel.name);
    if (surface == nullptr || !surface->is_hidden()) {
      input.origin.section("surface").refuse(
          channel.name,
          fmt::format("a search needs every channel's wall unknown; give [surface.{}] "
                      "unknown = \"uniform\" and its fluid_temperature",
                      channel.name));
    }
  }
  for (const Surface& surface : input.surfaces) {
    if (surface.is_hidden() &&
        std::ranges::count(channels, surface.name, &mesh::Channel::name) == 0) {
      input.origin_of(surface).refuse(
          "unknown", "in a search only channels may be unknown; give this surface its condition");
    }
  }
}

SteadyCase without_channels(SteadyCase input) {
  input.geometry.buried = channels_to_bury(input.geometry);
  validate(input);
  check_sought(input, input.geometry.buried);
  input.geometry.channels.clear();
  std::erase_if(input.surfaces, [](const Surface& surface) { return surface.is_hidden(); });
  return input;
}

void check_ends(const SteadyCase& input, const mesh::Leeway& leeway) {
  const mesh::Channel& drawn = leeway.drawn();
  const mesh::Sweep sweep = mesh::Bore(drawn, {}).sweep();
  const mesh::FootFinder find = leeway.surroundings().ends();
  for (int end = 0; find && end < 2; ++end) {
    const Vec3& point = end == 0 ? drawn.centreline.front() : drawn.centreline.back();
    const mesh::Foot foot = find(end, point);
    const double outwards = (2 * end - 1) * dot(foot.normal, sweep.tangent(end * sweep.length()));
    if (distance(foot.point, point) < 0.1 * drawn.diameter && outwards > 0.1) {
      continue;
    }
    const Origin geometry = input.origin.section("geometry");
    if (input.geometry.region) {
      geometry.section("detect").refuse(
          "region",
          fmt::format("the middle of its end, {} m, is on no face that the channels could "
                      "cross; let the box run from face to face in the direction `along`",
                      point_text(point, 3)));
    }
    geometry.refuse("channel", fmt::format("\"{}\" ends at {} m, which is on no face that it "
                                           "crosses; start and end it on the part's surface",
                                           drawn.name, point_text(point, 3)));
  }
}

/// The mean of the wall's law over the channel as it is drawn.
bem::Law mean_law(const SteadyCase& input, const Surface& surface, const mesh::Channel& channel,
                  const mesh::SurfaceMesh& solid) {
  mesh::SurfaceMesh wall{.dimension = solid.dimension, .surfaces = {channel.name}};
  if (solid.dimension == 2) {
    mesh::add_channel_circle(wall, channel, 12, 0, 0);
  } else {
    mesh::Channel uncapped = channel;
    uncapped.caps.clear();
    mesh::add_duct_wall(wall, mesh::duct_of(uncapped, solid, 1), 0, 0);
  }
  const auto boundary =
      std::make_shared<const bem::Boundary>(std::move(wall), bem::Order::constant);
  std::vector<bem::Law> laws(boundary->size());
  Vector heater(boundary->size());
  Transfer(input, boundary).add_laws(surface, 0, laws, heater);
  bem::Law mean = laws.front();
  for (double bem::Law::*value :
       {&bem::Law::flux, &bem::Law::fluid_temperature, &bem::Law::surroundings}) {
    mean.*value = 0;
    for (const bem::Law& law : laws) {
      mean.*value += law.*value / static_cast<double>(laws.size());
    }
  }
  return mean;
}

/// What a diameter's length of channel would take if it held its wall a whole range of the part's
/// temperatures below the solid round it.
double generous_strength(const inverse::SteadyProblem& problem,
                         const std::vector<inverse::locate::Passage>& passages) {
  const double typical = problem.material.temperature(0);
  const double conductivity = problem.material.conductivity()(typical);
  const Vector measured = inverse::guessed_potential(problem);
  double range = std::max(1.0, (measured.maxCoeff() - measured.minCoeff()) / conductivity);
  double diameter = 0;
  for (const inverse::locate::Passage& passage : passages) {
    range = std::max(range, passage.has_fluid ? std::abs(passage.law.fluid_temperature - typical)
                                              : 0.1 * typical);
    diameter = std::max(diameter, passage.leeway.drawn().diameter);
  }
  return conductivity * range * (problem.boundary->mesh().dimension == 3 ? diameter : 1);
}

}  // namespace

SearchModel::SearchModel(const SteadyCase& input, Cache& cache)
    : solid_(without_channels(input)), part_(mesh_part(solid_, nullptr, cache, solid_.views)) {
  add_stated_positions(solid_.uncertainties, part_);
  add_sensors(solid_, part_);
  inputs_ = InputCatalogue(solid_, part_);
  const mesh::SurfaceMesh& mesh = part_.boundary().mesh();
  if (input.geometry.region) {
    add_passage(input, {mesh, *input.geometry.region});
  }
  for (const mesh::Channel& channel : input.geometry.channels) {
    add_passage(input, {mesh, channel});
  }
}

void SearchModel::add_passage(const SteadyCase& input, mesh::Leeway leeway) {
  check_ends(input, leeway);
  const Surface& surface = *input.find(leeway.drawn().name);
  const bem::Law law = mean_law(input, surface, leeway.drawn(), part_.boundary().mesh());
  passages_.push_back({std::move(leeway), law, static_cast<bool>(surface.conditions.fluid()),
                       surface.conditions.unknown == Unknown::uniform});
}

inverse::locate::Findings SearchModel::search(Timing& timing) const {
  namespace locate = inverse::locate;
  const std::optional<mesh::ChannelRegion>& region = solid_.geometry.region;
  const Origin geometry = solid_.origin.section("geometry");
  const std::vector<bem::Target> samples =
      locate::sample_places(passages_, region ? region->most : passages_.size());
  if (samples.empty()) {
    geometry.refuse(region ? "detect" : "channel",
                    "no channel of that diameter fits into the part there; check the place, the "
                    "diameter and their unit");
  }
  const locate::FilledBody body(part_.problem, inputs_.inputs(), samples,
                                generous_strength(part_.problem, passages_), timing);
  if (region) {
    return locate::detect_channels(body, passages_, region->most, solid_.method.optimiser);
  }
  locate::Findings findings = locate::find_channels(body, passages_, solid_.method.optimiser);
  if (std::isinf(findings.best.cost)) {
    geometry.refuse("channel",
                    "as drawn, a channel all but touches a face, another channel or a sensor, and "
                    "the search found no room for it; check the drawing, or widen `search`");
  }
  return findings;
}

}  // namespace wallflux::study::steady
