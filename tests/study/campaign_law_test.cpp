#include "study/campaign/law.hpp"

#include <catch2/catch.hpp>

namespace wallflux::study {
namespace {

std::vector<CampaignLaw> laws_at(const std::vector<double>& reynolds) {
  std::vector<CampaignPoint> points;
  for (const double re : reynolds) {
    points.emplace_back().figures = {{"hole", "Re", re},
                                     {"hole", "Pr", 0.7},
                                     {"hole", "heat_rate", 1},
                                     {"hole", "mean_Nu", 0.05 * std::pow(re, 0.75)}};
  }
  return fit_laws(tabulate(points));
}

TEST_CASE("A campaign's law passes through its points, beside Dittus and Boelter's") {
  const CampaignLaw law = laws_at({4e4, missing, 1e5, 2e4}).at(0);
  CHECK(law.factor == Approx(0.05));
  CHECK(law.exponent == Approx(0.75));
  CHECK(law.reynolds == std::vector{2e4, 4e4, 1e5});
  REQUIRE(law.textbooks.size() == 2);
  CHECK(law.textbooks[0].nusselt[2] == Approx(0.023 * 1e4 * std::pow(0.7, 0.4)));
  CHECK(laws_at({2e4, 4e4}).empty());
  CHECK(laws_at({2e4, 2.1e4, 2.2e4}).empty());
}

}  // namespace
}  // namespace wallflux::study
