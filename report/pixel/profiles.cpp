#include <fmt/core.h>

#include <cmath>

#include "report/pixel/parts.hpp"
#include "report/presentation.hpp"

namespace wallflux::report::pixel {
namespace {

/// The columns that say where each strip lies.
Sheet lateral_places(const PixelCase& test, const study::pixel::LateralProfile& profile) {
  const bool along_rows = !test.streamwise || test.streamwise->along_rows;
  Sheet sheet{"lateral", {{along_rows ? "column" : "row", "", indices(profile.pixels.size())}}};
  if (!profile.x.empty()) {
    sheet.columns.push_back({"x", "m", profile.x});
  }
  if (!profile.x_over_diameter.empty()) {
    sheet.columns.push_back({"x_D", "", profile.x_over_diameter});
  }
  return sheet;
}

void add_lateral(const PixelCase& test, const study::pixel::LateralProfile& profile,
                 Result& result) {
  Sheet sheet = lateral_places(test, profile);
  const Field x = streamwise_axis(test, profile);
  const Axis x_axis{x.name, x.unit};
  const auto add_average = [&](const std::string& name, const std::string& unit,
                               const study::Banded& means, bool drawn) {
    add_columns(sheet, name, unit, means);
    if (drawn && !means.value.empty()) {
      result.plots.push_back(
          {Part::answer,
           "Laterally averaged " + (name == "T_ref" ? "reference temperature" : name),
           "The mean of the good pixels across the flow, with its 95% band.",
           x_axis,
           {name, unit},
           {banded_curve(name, x.values, means)}});
    }
  };
  add_average("h", "W/m2K", profile.h, true);
  add_average("T_ref", "K", profile.reference, !test.is_film);
  add_average("effectiveness", "", profile.effectiveness, true);
  if (!profile.baseline.empty()) {
    sheet.columns.push_back({"h0", "W/m2K", profile.baseline});
    add_columns(sheet, "h_ratio", "", profile.h_ratio);
    result.plots.push_back({Part::answer,
                            "Laterally averaged h over the baseline's",
                            "The band is that of h alone.",
                            x_axis,
                            {"h / h0"},
                            {banded_curve("h / h0", x.values, profile.h_ratio)}});
  }
  sheet.columns.push_back({"pixels", "", profile.pixels});
  result.sheets.push_back(std::move(sheet));
}

void add_radial(const study::pixel::Jet& jet, const study::pixel::RadialProfile& profile,
                Result& result) {
  const std::vector<double>& r_d = profile.radius_over_diameter;
  Sheet sheet{"radial", {{"r", "m", profile.radius}, {"r_D", "", r_d}}};
  add_columns(sheet, "h", "W/m2K", profile.h);
  add_columns(sheet, "Nu", "", profile.nusselt);
  result.summary.set({"jet", "gas_conductivity"}, jet.gas.conductivity);
  result.summary.set({"jet", "prandtl"}, jet.gas.prandtl);

  const bool has_reynolds = !std::isnan(jet.reynolds);
  if (has_reynolds) {
    add_columns(sheet, "Nu_scaled", "", profile.scaled_nusselt);
    result.summary.set({"jet", "reynolds"}, jet.reynolds);
    result.headline.push_back("The jet's Reynolds number is " + rounded(jet.reynolds) + ".");
  }
  Plot plot{Part::answer,
            "Radially averaged Nusselt number",
            "The mean of the good pixels in each ring, with its 95% band.",
            {"r / D"},
            {has_reynolds ? fmt::format("Nu / Re^{}", jet.exponent) : "Nu"},
            {banded_curve("measured", r_d, profile.scaled_nusselt)}};
  if (jet.correlation) {
    const double rms = profile.correlation_rms_percent;
    result.summary.set({"jet", "correlation_rms_percent"}, rms);
    result.headline.push_back(std::isnan(rms) ? "The correlation has no value at any radius."
                                              : "Nu differs from the correlation by " +
                                                    rounded(rms, 3) + "% rms.");
    sheet.columns.push_back({"Nu_correlation", "", profile.correlation});
    plot.curves.push_back({.name = "correlation",
                           .x = r_d,
                           .y = profile.scaled_correlation,
                           .style = Curve::Style::dashed});
  }
  sheet.columns.push_back({"pixels", "", profile.pixels});
  for (Field& column : sheet.columns) {
    std::size_t ring = 0;
    std::erase_if(column.values, [&](double) { return profile.pixels[ring++] == 0; });
  }
  result.sheets.push_back(std::move(sheet));
  result.plots.push_back(std::move(plot));
}

}  // namespace

Field streamwise_axis(const PixelCase& test, const study::pixel::LateralProfile& profile) {
  if (!profile.x_over_diameter.empty()) {
    return {"x / D", "", profile.x_over_diameter};
  }
  return profile.x.empty() ? lateral_places(test, profile).columns[0]
                           : Field{"x", "mm", scaled(profile.x, millimetres)};
}

void add_profiles(const PixelCase& test, const PixelOutcome& outcome, Result& result) {
  if (outcome.lateral) {
    add_lateral(test, *outcome.lateral, result);
  }
  if (test.jet && outcome.radial) {
    add_radial(*test.jet, *outcome.radial, result);
  }
}

}  // namespace wallflux::report::pixel
