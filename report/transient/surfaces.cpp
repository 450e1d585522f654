#include <fmt/format.h>

#include <utility>

#include "report/transient/sections.hpp"
#include "report/wall/nusselt.hpp"

namespace wallflux::report::transient {
namespace {

using study::transient::SurfaceMeans;

std::string rate_unit(const mesh::VolumeMesh& mesh) {
  return mesh.dimension == 3 || mesh.radial_axis ? "W" : (mesh.dimension == 2 ? "W/m" : "W/m2");
}

/// Returns the words for the headline.
std::string summarise_h(const std::string& name, const SurfaceMeans& means, Summary& summary) {
  if (!std::isfinite(means.h.value)) {
    return "";
  }
  const auto set = [&](const std::string& key, const study::BandedValue& mean, const char* unit) {
    summary.set({"surfaces", name, key}, mean.value);
    if (!mean.has_band()) {
      return rounded(mean.value) + unit;
    }
    summary.set({"surfaces", name, key + "_low"}, mean.low);
    summary.set({"surfaces", name, key + "_high"}, mean.high);
    if (band_factor * total_deviation(mean.budget) > std::abs(mean.value)) {
      return std::string("not decided by the data");
    }
    // The band is even in ln h, and this is its half-width there times the value.
    return rounded(mean.value) + " ± " + rounded(band_factor * total_deviation(mean.budget), 2) +
           unit;
  };
  std::string words = fmt::format("mean h {}, ", set("mean_h", means.h, " W/m2K"));
  if (means.passage) {
    words += fmt::format("mean Nu {}, ", set("mean_Nu", means.passage->mean, ""));
    summary.set({"surfaces", name, "Re"}, means.passage->reynolds);
    summary.set({"surfaces", name, "Pr"}, means.passage->prandtl);
  }
  return words.find("±") == std::string::npos ? words
                                              : words.insert(words.size() - 2, " (95% bands)");
}

bool passes_heat(const SurfaceMeans& means) {
  return !Vector::Map(means.flux.value.data(), std::ssize(means.flux.value)).isZero();
}

/// That of a wall's means, if its h varies too much for one mean to be its headline.
const study::transient::BoilingCurve* varying_curve(const TransientOutcome& outcome,
                                                    std::size_t s) {
  if (outcome.inference) {
    for (const study::transient::BoilingCurve& curve : outcome.inference->boiling_curves) {
      if (std::cmp_equal(curve.surface, s) && curve.h_varies) {
        return &curve;
      }
    }
  }
  return nullptr;
}

void summarise_surfaces(const TransientOutcome& outcome, Result& result) {
  for (std::size_t s = 0; s < outcome.surfaces.size(); ++s) {
    const MeshedSurface& surface = outcome.setup.surfaces[s];
    const SurfaceMeans& means = outcome.surfaces[s];
    result.summary.set({"surfaces", surface.name, "area"}, surface.area);
    result.summary.set({"surfaces", surface.name, "heat_rate"}, means.heat_rate);
    const std::string words = summarise_h(surface.name, means, result.summary);
    if (const auto* curve = varying_curve(outcome, s); curve != nullptr && curve->sensor.empty()) {
      result.headline.push_back(surface.name + ": " + describe(*curve));
    } else if (surface.unknown || (!outcome.inference && passes_heat(means))) {
      result.headline.push_back(fmt::format("{}: {}mean heat rate {} {}, q from {} to {} W/m2",
                                            surface.name, curve == nullptr ? words : "",
                                            rounded(means.heat_rate), rate_unit(outcome.setup.mesh),
                                            rounded(std::ranges::min(means.flux.value)),
                                            rounded(std::ranges::max(means.flux.value))));
    }
    if (means.passage && !means.passage->comparisons.empty() && std::isfinite(means.h.value)) {
      add_mean_nusselt(surface.name, *means.passage, result);
    }
  }
}

void add_histories(const TransientOutcome& outcome, Result& result) {
  const std::vector<double>& times = outcome.times;
  Sheet sheet{"history", {{"t", "s", times}}};
  Plot fluxes{Part::answer,
              "Heat flux",
              "The mean over each surface, positive out of the solid.",
              {"t", "s"},
              {"q", "W/m2"}};
  Plot temperatures{
      Part::answer, "Surface temperature", "The mean over each surface.", {"t", "s"}, {"T", "K"}};
  for (std::size_t s = 0; s < outcome.surfaces.size(); ++s) {
    const std::string& name = outcome.setup.surfaces[s].name;
    const SurfaceMeans& means = outcome.surfaces[s];
    add_columns(sheet, name + " T", "K", means.temperature);
    add_columns(sheet, name + " q", "W/m2", means.flux);
    add_columns(sheet, name + " h", "W/m2K", means.h_history);
    if (!means.outlet_temperature.empty()) {
      sheet.columns.push_back({name + " T_outlet", "K", means.outlet_temperature});
      temperatures.curves.push_back({.name = name + ", coolant at the outlet",
                                     .x = times,
                                     .y = means.outlet_temperature,
                                     .style = Curve::Style::dashed});
    }
    if (passes_heat(means)) {
      fluxes.curves.push_back(banded_curve(name, times, means.flux));
    }
    temperatures.curves.push_back(banded_curve(name, times, means.temperature));
  }
  result.sheets.push_back(std::move(sheet));
  if (!fluxes.curves.empty()) {
    result.plots.push_back(std::move(fluxes));
  }
  result.plots.push_back(std::move(temperatures));
}

}  // namespace

void add_surfaces(const TransientCase& test, const TransientOutcome& outcome, Result& result) {
  add_wall_figure(test, outcome.setup, {"h", "W/m2K"}, outcome.fields.h, result);
  add_wall_figure(test, outcome.setup, {"Nu", ""}, outcome.fields.nusselt, result);
  summarise_surfaces(outcome, result);
  add_histories(outcome, result);
}

}  // namespace wallflux::report::transient
