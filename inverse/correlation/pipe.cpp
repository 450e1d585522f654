#include "inverse/correlation/pipe.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/constants.hpp"

namespace wallflux::inverse {
namespace {

struct Limits {
  double low;
  double high;
};

std::string broken_limits(const PipeFlow& flow, Limits reynolds, Limits prandtl) {
  // The limits are round figures. Without slack, warm air (Pr 0.698) would fall outside 0.7.
  constexpr double slack = 1.01;
  std::vector<std::string> broken;
  const auto check = [&broken](const char* name, double value, Limits limits) {
    if (value * slack < limits.low) {
      broken.push_back(fmt::format("{} below {}", name, limits.low));
    } else if (value > limits.high * slack) {
      broken.push_back(fmt::format("{} above {}", name, limits.high));
    }
  };
  check("Re", flow.reynolds, reynolds);
  check("Pr", flow.prandtl, prandtl);
  if (flow.length_ratio > 0) {
    check("L/D", flow.length_ratio, {10, infinity});
  }
  return fmt::to_string(fmt::join(broken, ", "));
}

}  // namespace

std::vector<PipeCorrelation> pipe_correlations(const PipeFlow& flow) {
  const double re = flow.reynolds;
  const double pr = flow.prandtl;
  const double friction =
      flow.friction_factor > 0 ? flow.friction_factor : 1 / square(0.790 * std::log(re) - 1.64);
  const double sublayer = 12.7 * std::sqrt(friction / 8) * (std::cbrt(square(pr)) - 1);
  const double power = std::pow(re, 0.8);
  const auto if_positive = [](double nusselt) { return nusselt > 0 ? nusselt : missing; };
  const std::string gas_limits = broken_limits(flow, {1e4, 1e5}, {0.5, 1});
  return {
      {"dittus_boelter", "Dittus-Boelter", 0.023 * power * std::pow(pr, flow.heated ? 0.4 : 0.3),
       broken_limits(flow, {1e4, infinity}, {0.7, 160})},
      {"kays_crawford_flux", "Kays-Crawford, constant flux", 0.022 * power * std::sqrt(pr),
       gas_limits},
      {"kays_crawford_temperature", "Kays-Crawford, constant T", 0.021 * power * std::sqrt(pr),
       gas_limits},
      {"petukhov", "Petukhov", if_positive(friction / 8 * re * pr / (1.07 + sublayer)),
       broken_limits(flow, {1e4, 5e6}, {0.5, 2000})},
      {"gnielinski", "Gnielinski",
       re > 1000 ? if_positive(friction / 8 * (re - 1000) * pr / (1 + sublayer)) : missing,
       broken_limits(flow, {3000, 5e6}, {0.5, 2000})},
  };
}

}  // namespace wallflux::inverse
