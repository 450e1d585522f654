#include "study/steady/model/settling.hpp"

#include <fmt/format.h>

#include "core/rounded.hpp"

namespace wallflux::study::steady {

void solve_until_settled(inverse::SteadyProblem& problem, double share,
                         const std::function<const bem::Fields&()>& solve,
                         std::vector<std::string>& warnings) {
  constexpr int most_solutions = 40;
  double move = 0;
  for (int solution = 0; solution < most_solutions; ++solution) {
    const bem::Fields& fields = solve();
    const double before =
        std::exchange(move, problem.volume ? problem.volume->hold_at(problem.material, fields) : 0);
    if (move <= share) {
      return;
    }
    if (solution > 4 && move > before) {
      break;
    }
  }
  warnings.push_back(fmt::format(
      "the temperatures still move by {}% of their range as the conductivities follow them, "
      "and are no better than that; look for a jump in a table of conductivity",
      rounded(100 * move, 2)));
}

}  // namespace wallflux::study::steady
