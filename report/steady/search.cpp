#include "report/steady/search.hpp"

#include <fmt/format.h>

#include <numeric>

#include "report/presentation.hpp"

namespace wallflux::report::steady {

void add_optimiser(const inverse::Optimum& optimum, const inverse::OptimiserOptions& options,
                   Result& result) {
  result.summary.set({"seed"}, static_cast<long>(options.seed));
  result.summary.set({"optimizer", "objective"}, optimum.objective);
  result.summary.set({"optimizer", "minimum"}, optimum.minimum);
  result.summary.set({"optimizer", "gap"}, optimum.gap);
  result.summary.set({"optimizer", "evaluations"}, optimum.evaluations);
  result.summary.set({"optimizer", "generations"}, std::ssize(optimum.history));
  result.summary.set({"optimizer", "reason"}, optimum.reason);
  if (optimum.history.empty()) {
    return;
  }
  result.headline.push_back(
      fmt::format("The genetic algorithm ended {}% above the exact minimum, after {} generations.",
                  optimum.gap < 1e-4 ? "less than 0.01" : rounded(100 * optimum.gap, 2),
                  optimum.history.size()));
  Curve best{"Best individual"};
  for (std::size_t g = 0; g < optimum.history.size(); g += 1 + optimum.history.size() / 1000) {
    best.x.push_back(static_cast<double>(g));
    best.y.push_back(optimum.history[g]);
  }
  const Curve exact{.name = "Exact minimum",
                    .x = {0, best.x.back()},
                    .y = {optimum.minimum, optimum.minimum},
                    .style = Curve::Style::dashed};
  result.plots.push_back({Part::method,
                          "The genetic algorithm",
                          "It ended because " + optimum.reason + ".",
                          {"Generation"},
                          {"Objective", "", true},
                          {best, exact}});
}

void add_sinks(const study::steady::SinkOutcome& sinks, int dimension, Result& result) {
  const Field strength{"strength", dimension == 2 ? "W/m" : "W", sinks.strengths};
  Sheet sheet{"sinks", coordinate_columns(sinks.points, dimension)};
  sheet.columns.insert(sheet.columns.end(), {strength, {.name = "wall", .text = sinks.walls}});
  result.sheets.push_back(std::move(sheet));

  Grid grid{.name = "sinks", .points = sinks.points, .point_fields = {strength}};
  grid.cells.assign(sinks.points.size(), Cell::vertex);
  grid.connectivity.resize(sinks.points.size());
  std::iota(grid.connectivity.begin(), grid.connectivity.end(), 0);
  result.grids.push_back(std::move(grid));

  result.summary.set({"sinks"}, std::ssize(sinks.points));
  result.summary.set({"energy_balance", "sinks"}, sinks.total);
  result.summary.set({"energy_balance", "caps"}, sinks.through_caps);
}

void add_anchors(const study::steady::AnchorOutcome& anchors, Result& result) {
  const inverse::LCurve& curve = anchors.curve;
  result.summary.set({"l_curve", "beta"}, curve.beta[curve.chosen]);
  result.summary.set({"l_curve", "has_corner"}, curve.has_corner);
  result.sheets.push_back({"l-curve",
                           {{"beta", "m2/W", curve.beta},
                            {"misfit", "", curve.misfit},
                            {"roughness", "W/m2", curve.roughness}}});
  const Curve chosen{.name = "Chosen",
                     .x = {curve.misfit[curve.chosen]},
                     .y = {curve.roughness[curve.chosen]},
                     .style = Curve::Style::markers};
  result.plots.push_back({Part::method,
                          "The L-curve",
                          "More smoothing lowers the roughness and raises the misfit.",
                          {"Misfit over the noise", "", true},
                          {"Distance from the polynomial", "W/m2", true},
                          {{"L-curve", curve.misfit, curve.roughness}, chosen}});
  Sheet sheet{"anchors", coordinate_columns(anchors.flux.points, 2)};
  sheet.columns.push_back({"q", "W/m2", anchors.flux.values});
  result.sheets.push_back(std::move(sheet));
}

}  // namespace wallflux::report::steady
