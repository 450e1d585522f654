#include "report/steady/surfaces.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "report/presentation.hpp"
#include "report/wall/film.hpp"
#include "report/wall/wall.hpp"

namespace wallflux::report::steady {
namespace {

using study::steady::SurfaceOutcome;

/// Walls beyond this many get no line of their own in the headline, and no figures.
constexpr std::size_t most_listed = 12;

/// Sets NAME, its bounds and its budget in the summary.
void set_banded(const std::string& surface, const std::string& name,
                const study::BandedValue& quantity, Summary& summary) {
  summary.set({"surfaces", surface, name}, quantity.value);
  if (!quantity.budget.empty()) {
    summary.set({"surfaces", surface, name + "_low"}, quantity.low);
    summary.set({"surfaces", surface, name + "_high"}, quantity.high);
  }
  for (const auto& [source, deviation] : quantity.budget) {
    summary.set({"budget", surface, name, source}, deviation);
  }
}

void add_budget(const std::string& surface, const study::steady::WallBudget& budget, bool plotted,
                Result& result) {
  const std::string name = budget.of_coefficient ? "h" : "q";
  std::vector<std::string> sources;
  for (const auto& [source, deviation] : budget.local) {
    result.summary.set({"budget", surface, "local_" + name, source}, deviation);
    sources.push_back(source);
  }
  const auto bars = [&](const std::string& label, const std::vector<double>& percent) {
    return Curve{
        .name = label + name, .y = percent, .style = Curve::Style::bars, .labels = sources};
  };
  if (plotted) {
    result.plots.push_back(
        {Part::fit,
         surface + ": uncertainty budget",
         "The 95% half-width that each source would give alone. They add in squares.",
         {"Source"},
         {"Share of the mean", "%"},
         {bars("Local ", budget.local_percent), bars("Mean ", budget.mean_percent)}});
  }
}

void add_surface(const SurfaceOutcome& surface, int dimension, bool listed, Result& result) {
  result.summary.set({"surfaces", surface.name, "area"}, surface.area);
  result.summary.set({"surfaces", surface.name, "mean_temperature"}, surface.mean_temperature);
  set_banded(surface.name, "heat_rate", surface.heat_rate, result.summary);
  std::string line = fmt::format("{}: heat rate {} {}", surface.name, plus_minus(surface.heat_rate),
                                 dimension == 2 ? "W/m" : "W");
  if (!std::isnan(surface.mean_h.value)) {
    set_banded(surface.name, "mean_h", surface.mean_h, result.summary);
    line += surface.undecided ? ", mean h not decided by the data"
                              : fmt::format(", mean h {} W/m2K", plus_minus(surface.mean_h));
  }
  line += fmt::format(", mean T {} K{}", rounded(surface.mean_temperature),
                      surface.budget ? " (95% bands)" : "");
  if (surface.budget) {
    result.summary.set({"surfaces", surface.name, "resolution"}, surface.resolution);
    result.summary.set({"surfaces", surface.name, "decided"}, !surface.undecided);
  }
  if (!std::isnan(surface.resolution)) {
    line += fmt::format("; features of {} mm are resolved on half of it",
                        rounded(millimetres * surface.resolution, 2));
  }
  if (surface.blocked) {
    result.summary.set({"surfaces", surface.name, "blocked"}, *surface.blocked);
  }
  if (surface.blocked.value_or(false)) {
    line += fmt::format("; it is blocked, with h below {} W/m2K", rounded(surface.mean_h.high, 2));
  }
  if (listed || surface.blocked.value_or(false)) {
    result.headline.push_back(line);
  }
  if (surface.budget) {
    add_budget(surface.name, *surface.budget, listed, result);
  }
  if (surface.film) {
    add_film(surface.name, *surface.film, result);
  }
  if (surface.wall) {
    const std::size_t plots = result.plots.size();
    const std::size_t maps = result.maps.size();
    add_wall(surface.name, *surface.wall, result);
    if (!listed) {
      result.plots.resize(plots);
      result.maps.resize(maps);
    }
  }
}

}  // namespace

void add_surfaces(const std::vector<SurfaceOutcome>& surfaces, int dimension, Result& result) {
  const bool any_hidden = std::ranges::any_of(surfaces, &SurfaceOutcome::hidden);
  std::size_t leading = 0;
  for (const SurfaceOutcome& surface : surfaces) {
    const bool leads = !any_hidden || surface.hidden;
    add_surface(surface, dimension, leads && ++leading <= most_listed, result);
  }
  if (leading > most_listed) {
    result.headline.push_back(fmt::format(
        "{} more surfaces are in summary.json and their own tables", leading - most_listed));
  }
}

}  // namespace wallflux::report::steady
