#include <algorithm>

#include "inverse/locate/passage.hpp"
#include "study/steady/locate/locating_study.hpp"

namespace wallflux::study::steady {

void mark_blocked(const Setup& setup, std::vector<SurfaceOutcome>& surfaces,
                  inverse::SteadyEstimate& estimate) {
  const auto is_judged = [&](const SurfaceOutcome& surface) {
    return surface.hidden && surface.mean_h.has_band() &&
           passage_of(setup.geometry, surface.name).flow_area > 0;
  };
  for (SurfaceOutcome& surface : surfaces) {
    std::vector<double> others;
    for (const SurfaceOutcome& other : surfaces) {
      if (&other != &surface && is_judged(other)) {
        others.push_back(other.mean_h.low);
      }
    }
    if (is_judged(surface)) {
      surface.blocked = surface.mean_h.high < inverse::locate::blocked_coefficient(others);
    }
  }
  const std::vector<inverse::HiddenWall>& walls = estimate.problem->walls;
  for (inverse::FittedInput& input : estimate.inputs) {
    for (std::size_t wall = 0; wall < input.mean_effects.size(); ++wall) {
      if (std::ranges::find(surfaces, walls[wall].name, &SurfaceOutcome::name)->blocked == true) {
        input.mean_effects[wall] = input.local_effects[wall] = 0;
      }
    }
  }
}

}  // namespace wallflux::study::steady
