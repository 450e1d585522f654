#include <algorithm>

#include "report/pixel/parts.hpp"
#include "report/presentation.hpp"

namespace wallflux::report::pixel {

void add_budget(const study::pixel::CoefficientBudget& budget, Result& result) {
  const std::vector<double>& terms = budget.all.terms;
  std::vector<std::string> names;
  for (const study::BudgetLine& line : budget.all.lines) {
    names.push_back(line.source);
  }
  names.emplace_back("total");
  for (std::size_t i = 0; i < terms.size(); ++i) {
    result.summary.set({"budget", names[i]}, terms[i]);
  }
  result.sheets.push_back({"budget",
                           {{.name = "input", .text = names},
                            {"term", "%", terms},
                            {"share", "%", budget.all.shares},
                            {"term_at_low_h", "%", budget.lowest_tenth.terms},
                            {"term_at_high_h", "%", budget.highest_tenth.terms}}});

  const std::string band = "A pixel's 95% band on h is ± " + rounded(terms.back(), 2) + "% rms, ";
  if (budget.all.lines.size() == 1) {
    result.headline.push_back(band + "from noise alone: no input's uncertainty is stated.");
    return;
  }
  for (std::string& name : names) {
    std::ranges::replace(name, '_', ' ');
  }
  const auto largest = std::max_element(terms.begin(), terms.end() - 1) - terms.begin();
  result.headline.push_back(band + "most of all from " + names[largest] + ".");
  const auto bars = [&](const std::string& name, const study::pixel::RelativeBudget& part) {
    return Curve{.name = name, .y = part.terms, .style = Curve::Style::bars, .labels = names};
  };
  result.plots.push_back({Part::answer,
                          "Uncertainty budget of h",
                          "Each input's 95% term. Their squares add up to the square of the total.",
                          {"input"},
                          {"half-width", "%"},
                          {bars("lowest tenth of h", budget.lowest_tenth),
                           bars("highest tenth of h", budget.highest_tenth)}});
}

}  // namespace wallflux::report::pixel
