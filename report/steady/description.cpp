#include "report/steady/description.hpp"

#include <fmt/format.h>

#include "report/face_list.hpp"
#include "report/presentation.hpp"
#include "report/view.hpp"

namespace wallflux::report::steady {
namespace {

std::string role_of(const study::steady::Surface& surface) {
  const study::Conditions& known = surface.conditions;
  if (surface.is_hidden()) {
    return fmt::format("{} {} sought",
                       known.unknown == study::Unknown::uniform ? "uniform" : "smooth",
                       known.fluid() ? "h" : "q");
  }
  std::vector<std::string> parts;
  const auto mention = [&](const std::string& key, const study::Prescribed& value) {
    if (value) {
      parts.push_back(key + " known");
    }
  };
  mention("temperature", known.temperature);
  mention("flux", known.flux);
  mention("heater_flux", known.heater_flux);
  mention("heater_power", known.heater_power ? *known.heater_power : study::Prescribed());
  mention("h", known.h);
  if (known.radiates()) {
    parts.emplace_back("radiating");
  }
  if (surface.is_measured()) {
    parts.push_back(fmt::format("{} temperatures and {} fluxes measured",
                                surface.measured.temperature.size(), surface.measured.flux.size()));
  }
  return fmt::format("{}", fmt::join(parts, ", "));
}

}  // namespace

void add_engine(const study::steady::EngineChoice& choice, Summary& summary) {
  const bool finite = choice.engine == study::steady::Engine::finite_elements;
  summary.set({"engine"}, std::string(finite ? "finite-elements" : "boundary-elements"));
  summary.set({"engine_reason"}, choice.reason);
}

void add_description(const study::steady::Setup& setup, const study::SteadyCheck& found,
                     Result& result) {
  result.warnings = found.warnings;
  result.refusal = found.refusal;
  if (found.faces && setup.geometry.file) {
    add_faces(*setup.geometry.file, *found.faces, result);
  }
  if (!found.refusal.empty()) {
    return;
  }
  for (const auto& [name, area] : found.areas) {
    result.headline.push_back(
        fmt::format("{}: {} {}, {}", name, rounded(area),
                    setup.geometry.dimension == 2 && !setup.radial_axis ? "m" : "m2",
                    role_of(*setup.find(name))));
  }
  for (const study::ViewFit& view : found.views) {
    add_view(view, result);
  }
  result.headline.push_back(fmt::format(
      "The part is {} m across. Its {} elements have {} unknowns, and a run needs about {} GB.",
      rounded(found.extent, 3), found.elements, found.unknowns, rounded(found.memory / 1e9, 2)));
  result.headline.push_back(fmt::format(
      "{} elements solve it, because {}.",
      found.engine.engine == study::steady::Engine::finite_elements ? "Finite" : "Boundary",
      found.engine.reason));
  add_engine(found.engine, result.summary);
  result.summary.set({"unknowns"}, found.unknowns);
  result.summary.set({"predicted_memory"}, found.memory);
}

}  // namespace wallflux::report::steady
