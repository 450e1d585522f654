#include "report/campaign/present.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/words.hpp"
#include "report/presentation.hpp"

namespace wallflux::report {
namespace {

using study::CampaignColumn;
using study::CampaignPoint;
using Points = std::vector<CampaignPoint>;
using Columns = std::vector<CampaignColumn>;

/// Of a figure, or of an edge of its band.
std::string unit_of(const CampaignColumn& column) {
  const std::string& key = column.quantity;
  const bool per_depth = column.dimension == 2;
  if (key.starts_with("heat_rate")) {
    return column.dimension == 1 ? "W/m2" : (per_depth ? "W/m" : "W");
  }
  if (key == "mass_flow") {
    return "kg/s";
  }
  if (key == "area") {
    return column.dimension == 1 ? "" : (per_depth ? "m" : "m2");
  }
  if (key.starts_with("mean_h") || key.ends_with("st_h")) {
    return "W/m2K";
  }
  if (key.starts_with("mean_q") || key.ends_with("flux") || key.starts_with("flux_") ||
      key.starts_with("peak_flux")) {
    return "W/m2";
  }
  if (key.starts_with("mean_T") || key.find("temperature") != std::string::npos) {
    return "K";
  }
  if (key.ends_with("_time")) {
    return "s";
  }
  return key.ends_with("diameter") ? "m" : "";
}

Field field_of(const CampaignColumn& column) {
  return {column.name, unit_of(column), column.values};
}

const CampaignColumn* find_column(const Columns& columns, const std::string& name) {
  const auto found = std::ranges::find(columns, name, &CampaignColumn::name);
  return found != columns.end() ? &*found : nullptr;
}

std::vector<Field> leading_columns(const Points& points) {
  std::vector<Field> columns{{"point"}, {"status"}, {"warnings"}};
  for (const CampaignPoint& point : points) {
    const bool ran = point.state != CampaignPoint::State::not_run;
    columns[0].text.push_back(point.name);
    columns[1].text.emplace_back(point.is_done() ? "done" : (ran ? "failed" : "not run"));
    columns[2].values.push_back(point.is_done() ? static_cast<double>(point.warnings.size())
                                                : missing);
  }
  return columns;
}

/// What the points are best plotted against: the wall's Re, or else the first of the user's values
/// that varies. Null if there is neither.
const CampaignColumn* abscissa(const Points& points, const Columns& columns,
                               const std::string& wall) {
  std::vector<std::string> candidates{wall + ".Re"};
  for (const auto& [name, value] : points.front().values) {
    candidates.push_back(name);
  }
  for (const std::string& name : candidates) {
    if (const auto* column = find_column(columns, name); column != nullptr && column->varies) {
      return column;
    }
  }
  return nullptr;
}

/// Plots `quantity` for each wall that has it, and adds it to the `digest` table.
void add_quantity(const Points& points, const Columns& columns, const std::string& quantity,
                  const std::string& label, Sheet& digest, Result& result) {
  const bool several = std::ranges::count_if(points, &CampaignPoint::is_done) > 1;
  for (const CampaignColumn& column : columns) {
    // What several points share to the last digits was an input, not a finding.
    if (column.quantity != quantity || (several && !column.varies)) {
      continue;
    }
    const std::string& wall = column.surface;
    const std::string unit = unit_of(column);
    const CampaignColumn* x = abscissa(points, columns, wall);
    const CampaignColumn* low = find_column(columns, column.name + "_low");
    const CampaignColumn* high = find_column(columns, column.name + "_high");
    Curve curve{.name = wall, .y = column.values, .style = Curve::Style::markers};
    if (low != nullptr && high != nullptr) {
      curve.low = low->values;
      curve.high = high->values;
    }
    if (x != nullptr) {
      curve.x = x->values;
    } else {
      curve.labels = digest.columns.front().text;
    }
    for (const CampaignColumn* shown : {x, &column}) {
      if (shown != nullptr && std::ranges::count(digest.columns, shown->name, &Field::name) == 0) {
        digest.columns.push_back(field_of(*shown));
      }
    }
    const bool by_reynolds = x != nullptr && x->name == wall + ".Re";
    result.plots.push_back(
        {.title = fmt::format("{}: {} at each point", wall, label),
         .caption =
             curve.low.empty() ? "" : "Bars, unless smaller than the dots, show the 95% bands.",
         .x = {by_reynolds ? "Re" : (x != nullptr ? x->name : "Point")},
         .y = {label, unit},
         .curves = {curve}});
    result.headline.push_back(fmt::format("{}: {} from {} to {}{}{}", wall, label,
                                          rounded(column.lowest), rounded(column.highest),
                                          unit.empty() ? "" : " ", unit));
  }
}

/// Into the plot of the wall's mean Nu, which is against Re wherever there is a law.
void add_law(const study::CampaignLaw& law, Result& result) {
  const std::string words =
      fmt::format("Nu = {} Re^{}", rounded(law.factor), rounded(law.exponent));
  result.headline.push_back(fmt::format("{}: {} fits the points to {}% rms", law.wall, words,
                                        rounded(law.rms_percent, 2)));
  const auto plot =
      std::ranges::find(result.plots, law.wall + ": mean Nu at each point", &Plot::title);
  if (plot == result.plots.end()) {
    return;
  }
  plot->x.logarithmic = plot->y.logarithmic = true;
  plot->curves.push_back({words, law.reynolds, law.fitted});
  plot->caption += " The textbook laws are for fully developed flow in a smooth pipe.";
  for (const auto& [name, nusselt, outside] : law.textbooks) {
    plot->curves.push_back({.name = name + (outside ? " *" : ""),
                            .x = law.reynolds,
                            .y = nusselt,
                            .style = Curve::Style::dashed});
  }
  if (std::ranges::any_of(law.textbooks, &study::CampaignLaw::Textbook::outside)) {
    plot->caption += " * Used outside its range.";
  }
}

}  // namespace

std::vector<std::string> campaign_warnings(const Points& points) {
  std::vector<std::string> texts;
  std::map<std::string, std::vector<std::string>> names;
  for (const CampaignPoint& point : points) {
    std::vector<std::string> own = point.is_done() ? point.warnings : std::vector{point.error};
    if (!point.other_release.empty()) {
      own.push_back(fmt::format("computed by wallflux {}. Run without --collect to compute afresh.",
                                point.other_release));
    }
    for (const std::string& text : own) {
      if (!names.contains(text)) {
        texts.push_back(text);
      }
      names[text].push_back(point.name);
    }
  }
  for (std::string& text : texts) {
    text =
        fmt::format("point{} {}: {}", names[text].size() > 1 ? "s" : "", listed(names[text]), text);
  }
  return texts;
}

Result present(const Points& points, const Columns& columns,
               const std::vector<study::CampaignLaw>& laws) {
  const long done = std::ranges::count_if(points, &CampaignPoint::is_done);
  Result result{.title = fmt::format("Campaign of {} operating points", points.size()),
                .headline = {fmt::format("{} of {} points are done", done, points.size())},
                .warnings = campaign_warnings(points),
                .command = "campaign"};
  Sheet table{"campaign", leading_columns(points)};
  Sheet digest{"", table.columns, "The points",
               "Each name leads to that point's own report. campaign.csv has more columns."};
  std::ranges::transform(columns, std::back_inserter(table.columns), field_of);
  add_quantity(points, columns, "mean_h", "mean h", digest, result);
  add_quantity(points, columns, "mean_Nu", "mean Nu", digest, result);
  add_quantity(points, columns, "mean_effectiveness", "mean effectiveness", digest, result);
  for (const study::CampaignLaw& law : laws) {
    add_law(law, result);
  }
  if (result.plots.empty()) {
    add_quantity(points, columns, "heat_rate", "heat rate", digest, result);
  }
  for (std::size_t i = 0; i < points.size(); ++i) {
    const std::string& name = points[i].name;
    digest.links.push_back(points[i].is_done() ? "points/" + name + "/report.html" : "");
    result.summary.set({"points", name}, table.columns[1].text[i]);
  }
  result.sheets = {std::move(table), std::move(digest)};
  return result;
}

}  // namespace wallflux::report
