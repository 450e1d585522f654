#include <fmt/format.h>

#include <numeric>

#include "report/transient/sections.hpp"

namespace wallflux::report::transient {
namespace {

void add_intervals(const TransientCase& test, const TransientOutcome& outcome, Result& result) {
  const fem::TimeGrid& times = test.times;
  const Inference& inference = *outcome.inference;
  const std::string abscissa = inference.has_fluid ? "T_wall - T_fluid" : "T_wall";
  Sheet sheet{"intervals",
              {{"from", "s"}, {"to", "s"}, {"q", "W/m2"}, {abscissa, "K"}, {"left out because"}},
              "Intervals of the regression",
              "Means over the walls; q is the flux into the fluid."};
  std::vector<Curve> curves(2, {.style = Curve::Style::markers});
  curves[0].name = "used";
  curves[1].name = "left out";
  std::vector<std::string> faults;
  for (const auto& [first, last, flux, difference, fault] : inference.intervals) {
    const std::array<double, 4> row = {times.time(first), times.time(last), flux, difference};
    for (std::size_t i = 0; i < row.size(); ++i) {
      sheet.columns[i].values.push_back(row[i]);
    }
    sheet.columns.back().text.push_back(fault);
    curves[fault.empty() ? 0 : 1].x.push_back(difference);
    curves[fault.empty() ? 0 : 1].y.push_back(flux);
    if (!fault.empty()) {
      faults.push_back(fmt::format("{:g} s to {:g} s: {}", row[0], row[1], fault));
    }
  }
  curves.resize(faults.empty() ? 1 : 2);
  result.summary.set({"fit", "intervals_left_out"}, faults);
  result.headline.push_back(fmt::format("{} of {} intervals were left out of the regression{}",
                                        faults.size(), inference.intervals.size(),
                                        faults.empty() ? "" : "; intervals.csv lists them"));
  result.sheets.push_back(std::move(sheet));
  result.plots.push_back({Part::method,
                          "Flux against temperature",
                          "Means over the walls. Each place has its own line, whose slope is h.",
                          {abscissa, "K"},
                          {"q", "W/m2"},
                          curves});
  for (std::size_t s = 0; s < outcome.surfaces.size(); ++s) {
    if (const MeshedSurface& wall = outcome.setup.surfaces[s]; wall.unknown) {
      result.summary.set({"surfaces", wall.name, "mean_R2"}, outcome.surfaces[s].r_squared);
      result.summary.set({"surfaces", wall.name, "mean_T_adiabatic"},
                         outcome.surfaces[s].adiabatic_temperature);
    }
  }
  add_wall_figure(test, outcome.setup, {"R2", ""}, {outcome.fields.r_squared}, result);
}

}  // namespace

std::string method_name(const TransientCase& test) {
  using inverse::transient::Method;
  switch (test.estimation.options.method) {
    case Method::regression:
      return "regression";
    case Method::sequential:
      return "sequential";
    case Method::conjugate_gradient:
      return "conjugate-gradient";
    case Method::boiling_curve:
      return "boiling-curve";
    case Method::coefficient:
    case Method::local_update:
      break;
  }
  return "coefficient";
}

void add_method(const TransientCase& test, const TransientOutcome& outcome, Result& result) {
  const study::transient::Regularisation& used = outcome.inference->regularisation;
  std::vector<std::string> choices;
  const auto tell = [&](const char* key, std::optional<double> value, const char* words) {
    if (value) {
      result.summary.set({"fit", key}, *value);
      choices.push_back(fmt::format(fmt::runtime(words), rounded(*value, 3)));
    }
  };
  tell("resolved_modes", used.resolved_modes,
       "the data fix about {} independent feature(s) of the answer");
  tell("future_steps", used.future_steps, "each step looks {} steps ahead");
  tell("intervals", used.intervals, "{} intervals of time");
  tell("iterations", used.iterations, "{} iterations");
  tell("mollifier_radius", used.mollifier_radius, "the readings are smoothed over {} s either way");
  result.headline.push_back(fmt::format("Method {}{}{}", method_name(test),
                                        choices.empty() ? "" : ": ", fmt::join(choices, ", ")));
  const double until = test.times.time(used.estimated_steps);
  result.summary.set({"fit", "estimated_until"}, until);
  if (used.estimated_steps < test.times.steps) {
    result.headline.push_back(fmt::format(
        "After t = {} s too few readings follow, and the flux is held", rounded(until, 5)));
  }
  if (!outcome.inference->intervals.empty()) {
    add_intervals(test, outcome, result);
  }
  if (used.convergence.size() > 1) {
    std::vector<double> iterations(used.convergence.size());
    std::iota(iterations.begin(), iterations.end(), 0);
    result.plots.push_back({Part::method,
                            "Convergence",
                            "At 1 the residuals are as large as the noise.",
                            {"Iteration", ""},
                            {"Residual over noise", "", true},
                            {{"fit", iterations, used.convergence}}});
  }
}

}  // namespace wallflux::report::transient
