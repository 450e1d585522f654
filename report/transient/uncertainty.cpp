#include <fmt/format.h>

#include "report/presentation.hpp"
#include "report/transient/sections.hpp"

namespace wallflux::report::transient {
namespace {

/// Such as "5%" or "0.2 K"; empty for a source that has no one size.
std::string size_of(const std::string& source, const TransientOutcome& outcome) {
  const auto& all = outcome.inference->inputs;
  const auto stated = std::ranges::find(all, source, &study::transient::InputSize::source);
  if (stated == all.end()) {
    return source == "noise" ? rounded(outcome.setup.sensor_groups[0].noise, 2) + " K" : "";
  }
  return stated->unit.empty() ? rounded(100 * stated->size, 3) + "%"
                              : rounded(stated->size) + " " + stated->unit;
}

}  // namespace

void add_budget(const TransientCase& test, const TransientOutcome& outcome, Result& result) {
  const Inference& inference = *outcome.inference;
  if (inference.budgets.empty()) {
    return;
  }
  const std::string answer = inference.gives_h ? "h" : "q";
  Sheet sheet{"budget", {{"input"}, {"uncertainty"}}};
  for (const study::BudgetLine& line : inference.budgets[0].lines) {
    sheet.columns[0].text.push_back(line.source);
    sheet.columns[1].text.push_back(size_of(line.source, outcome));
  }
  sheet.columns[0].text.emplace_back("total");
  sheet.columns[1].text.emplace_back();
  for (const auto& [surface, lines, total] : inference.budgets) {
    const std::string& name = outcome.setup.surfaces[surface].name;
    Field percent{name, "%"};
    for (const study::BudgetLine& line : lines) {
      percent.values.push_back(100 * line.deviation);
    }
    percent.values.push_back(100 * total);
    for (std::size_t i = 0; i < percent.values.size(); ++i) {
      result.summary.set({"uncertainty", name, sheet.columns[0].text[i]}, percent.values[i]);
    }
    sheet.columns.push_back(std::move(percent));
    result.headline.push_back(
        fmt::format("{}: the local {} is uncertain by ± {}% (95% band){}", name, answer,
                    rounded(band_factor * 100 * total, 2),
                    test.estimation.uncertainties.empty() ? ", if the inputs are exact" : ""));
  }
  Sheet shown{
      "", sheet.columns, "Uncertainty budget",
      fmt::format("Half the 95% band of the local {0} that each source would give alone, as an rms "
                  "over the wall and a share of its rms {0}. They add in squares. Each source's "
                  "own size, and all of budget.csv, is one standard deviation.",
                  answer)};
  for (Field& column : shown.columns) {
    column.values = scaled(column.values, band_factor);
  }
  result.sheets.insert(result.sheets.end(), {std::move(sheet), std::move(shown)});
}

void add_repeated_noise(const TransientCase& test, const TransientOutcome& outcome,
                        Result& result) {
  if (!outcome.inference->repeated_noise) {
    return;
  }
  const study::transient::RepeatedNoise& repeated = *outcome.inference->repeated_noise;
  const int runs = test.estimation.noise_runs;
  const std::string answer = repeated.of_h ? "h" : "q";
  const std::string unit = repeated.of_h ? "W/m2K" : "W/m2";
  Sheet sheet{"noise-study",
              {{"surface"}, {"quantity"}, {"bias", unit}, {"spread", unit}, {"rms", unit}},
              "Repeated noise",
              fmt::format("Errors over {} simulated tests, as means over the wall.", runs)};
  for (const study::transient::RepeatedErrors& errors : repeated.walls) {
    const std::string& name = outcome.setup.surfaces[errors.surface].name;
    const std::string quantity = errors.stepwise ? "stepwise_" + answer : answer;
    sheet.columns[0].text.push_back(name);
    sheet.columns[1].text.push_back(quantity);
    auto column = sheet.columns.begin() + 2;
    std::vector<std::string> words;
    for (const double mean : {errors.bias, errors.spread, errors.rms}) {
      result.summary.set({"noise_study", name, quantity, column->name}, mean);
      words.push_back(column->name + " " + rounded(mean, 3));
      column++->values.push_back(mean);
    }
    result.headline.push_back(fmt::format("{}, {} over {} noisy runs: {} {}", name, quantity, runs,
                                          fmt::join(words, ", "), unit));
  }
  result.sheets.push_back(std::move(sheet));
  add_wall_figure(test, outcome.setup, {"rms error of " + answer, unit}, {repeated.rms}, result);
}

}  // namespace wallflux::report::transient
