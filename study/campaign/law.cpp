#include "study/campaign/law.hpp"

#include <algorithm>
#include <optional>

#include "inverse/correlation/pipe.hpp"
#include "study/correlation/study.hpp"

namespace wallflux::study {
namespace {

constexpr std::size_t least_law_points = 3;
/// Of the greatest Re to the least. Temperature alone moves Re by less at one mass flow.
constexpr double least_reynolds_ratio = 1.3;

std::optional<CampaignLaw> fit_law(const std::vector<CampaignColumn>& columns,
                                   const CampaignColumn& nusselt) {
  const auto value = [&](const std::string& quantity, std::size_t point) {
    const auto found =
        std::ranges::find(columns, nusselt.surface + "." + quantity, &CampaignColumn::name);
    return found == columns.end() ? missing : found->values[point];
  };
  std::vector<std::size_t> points;
  for (std::size_t point = 0; point < nusselt.values.size(); ++point) {
    if (nusselt.values[point] > 0 && value("Re", point) > 0 && value("Pr", point) > 0) {
      points.push_back(point);
    }
  }
  std::ranges::sort(points, {}, [&](std::size_t point) { return value("Re", point); });
  if (points.size() < least_law_points ||
      value("Re", points.back()) < least_reynolds_ratio * value("Re", points.front())) {
    return std::nullopt;
  }
  CampaignLaw law{nusselt.surface};
  CorrelationRows rows{.response = {"Nu"}};
  for (const std::size_t point : points) {
    law.reynolds.push_back(value("Re", point));
    rows.response.values.push_back(nusselt.values[point]);
    std::size_t k = 0;
    for (const inverse::PipeCorrelation& pipe :
         inverse::pipe_correlations({.reynolds = value("Re", point),
         .prandtl = value("Pr", point),
         .heated = value("heat_rate", point) > 0})) {
      if (pipe.name.starts_with("Dittus") || pipe.name.starts_with("Gnielinski")) {
        law.textbooks.resize(std::max(law.textbooks.size(), k + 1), {pipe.name});
        law.textbooks[k].nusselt.push_back(pipe.nusselt);
        law.textbooks[k++].outside |= !pipe.outside.empty();
      }
    }
  }
  rows.factors = {{"Re", law.reynolds}};
  const CorrelationOutcome outcome = run(CorrelationCase{rows});
  law.factor = outcome.fit.coefficients.at(0).value;
  law.exponent = outcome.fit.coefficients.at(1).value;
  law.rms_percent = outcome.rms_percent;
  law.fitted = outcome.fit.predicted;
  return law;
}

}  // namespace

std::vector<CampaignLaw> fit_laws(const std::vector<CampaignColumn>& columns) {
  std::vector<CampaignLaw> laws;
  for (const CampaignColumn& column : columns) {
    if (const auto law = column.quantity == "mean_Nu" ? fit_law(columns, column) : std::nullopt) {
      laws.push_back(*law);
    }
  }
  return laws;
}

}  // namespace wallflux::study
