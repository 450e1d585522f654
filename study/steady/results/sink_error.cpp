#include "study/steady/results/sink_error.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/words.hpp"

namespace wallflux::study::steady {
namespace {

/// A 95% half-width, as a share of the mean h, that is as large as a careful laboratory's.
constexpr double notable_sink_error = 0.05;

}  // namespace

void warn_of_sink_error(const std::vector<SurfaceOutcome>& surfaces,
                        std::vector<std::string>& warnings) {
  std::vector<std::string> names;
  double greatest = 0;
  for (const SurfaceOutcome& surface : surfaces) {
    const Budget& budget = surface.mean_h.budget;
    const auto own = std::ranges::find(budget, "discretisation", &BudgetLine::source);
    if (!surface.hidden || surface.blocked.value_or(false) || own == budget.end()) {
      continue;
    }
    const double share = band_factor * own->deviation / surface.mean_h.value;
    if (share > notable_sink_error &&
        2 * square(own->deviation) > square(total_deviation(budget))) {
      names.push_back("\"" + surface.name + "\"");
      greatest = std::max(greatest, share);
    }
  }
  if (!names.empty()) {
    warnings.push_back(
        fmt::format("sinks follow the wall of {} poorly, as at corners and at a high Biot number, "
                    "and that alone "
                    "leaves the mean h in doubt by {:.0f}%; use inverse.method = \"wall\"",
                    listed(names, 6), 100 * greatest));
  }
}

}  // namespace wallflux::study::steady
