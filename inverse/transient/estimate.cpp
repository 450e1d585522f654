#include "inverse/transient/estimate.hpp"

#include <fmt/format.h>

#include "core/rounded.hpp"
#include "inverse/transient/estimators.hpp"
#include "inverse/transient/flux/flux_model.hpp"

namespace wallflux::inverse::transient {
namespace {

/// No mesh and step follow the readings more closely than this share of their range. A flux that
/// did would hold the amplified error of the model.
constexpr double least_noise = 2e-5;

/// Newton's law of cooling at each step (Farahani et al. 2014, equation 3), averaged with the
/// square of the temperature difference as the weight, because h is ill defined where it is small.
Vector h_from_flux(const WallEstimate& found) {
  const fem::WallHistory wall = fem::wall_history(found.problem, found.trajectory);
  const Matrix levels = wall.temperature - wall.fluid;
  const int steps = found.estimated_steps;
  const Matrix difference = (levels.leftCols(steps) + levels.middleCols(1, steps)) / 2;
  const Matrix flux =
      found.is_flux()
          ? Matrix(found.problem.convected.leftCols(steps))
          : Matrix((wall.convected.leftCols(steps) + wall.convected.middleCols(1, steps)) / 2);
  return flux.cwiseProduct(difference)
      .rowwise()
      .sum()
      .cwiseQuotient(difference.rowwise().squaredNorm());
}

Mollified smoothed(const Experiment& experiment, Options& options) {
  const Vector start = experiment.sensors.solid.times(experiment.problem.initial);
  Mollified data = options.mollify ? mollify(experiment.record, start, options.radius)
                                   : Mollified{experiment.record, 0, experiment.record.count()};
  options.radius = data.radius;
  return data;
}

WallEstimate fit_flux(Experiment experiment, const WallBasis& basis, Options options) {
  const auto [low, high] = experiment.record.range();
  experiment.record.weights =
      experiment.record.weights.cwiseMin(1 / square(least_noise * (high - low)));
  const Mollified data = smoothed(experiment, options);
  WallEstimate found;
  if (options.method == Method::regression) {
    found = fit_by_regression(experiment, basis, data, options);
  } else if (options.method == Method::sequential) {
    found = fit_sequentially(experiment, basis, data, options);
  } else {
    found = fit_by_conjugate_gradients(experiment, basis, data, options);
  }
  found.unexplained =
      found.chosen.flux_model->unexplained(experiment.record, found.readings, found.amplitudes);
  return found;
}

WallEstimate run_method(const Experiment& experiment, const WallBasis& basis, Options options) {
  switch (options.method) {
    case Method::coefficient:
      return fit_coefficient(experiment, basis, options);
    case Method::boiling_curve:
      return fit_boiling_curve(experiment, basis, options);
    case Method::local_update: {
      Experiment copy = experiment;
      copy.record = smoothed(experiment, options).record;
      return update_locally(copy, options);
    }
    default:
      return fit_flux(experiment, basis, options);
  }
}

}  // namespace

void WallEstimate::simulate(const fem::Thermometers& sensors, double tolerance) {
  trajectory = fem::Solver(problem, tolerance).run();
  readings = sensors.read(problem, trajectory.levels);
}

double lumped_h(const Experiment& experiment) {
  const fem::TimeGrid& times = experiment.problem.times;
  const Vector mean = experiment.mean_readings();
  const double capacity = experiment.lumped_capacity(mean.mean());
  const Vector weights = experiment.wall_weights();
  double heat = capacity * (mean[0] - mean[times.steps]);
  double drive = 0;
  for (const Wall& wall : experiment.walls) {
    const fem::Condition& condition = experiment.problem.conditions[wall.surface];
    const double share = experiment.elements().on(wall.surface, weights).sum() * times.step;
    for (int step = 0; step < times.steps; ++step) {
      const double time = times.time(step + 0.5);
      heat += share * condition.heater_flux(time);
      drive += share * ((mean[step] + mean[step + 1]) / 2 - (*condition.fluid_temperature)(time));
    }
  }
  // Failing that, the h whose time constant is the length of the test.
  const double natural = capacity / (times.step * times.steps);
  const double h = heat / drive;
  return h > 1e-3 * natural && h < 1e3 * natural ? h : natural;
}

WallEstimate estimate(const Experiment& experiment, const WallBasis& basis,
                      const Options& options) {
  WallEstimate found = run_method(experiment, basis, options);
  if (found.h.size() == 0 && experiment.has_fluid()) {
    found.h = h_from_flux(found);
  }
  if (found.h.size() > 0) {
    const Vector weights = experiment.wall_weights();
    const double negative = (found.h.array() > 0).select(0, weights).sum();
    if (negative > 0.001) {
      found.warnings.push_back(fmt::format(
          "h is not positive on {}% of the wall: the data do not fix it there, or the fluid "
          "temperature is wrong.",
          rounded(100 * negative, 2)));
    }
    for (Vector* field : {&found.h, &found.r_squared, &found.adiabatic_temperature}) {
      if (field->size() > 0) {
        *field = (weights.array() > 0).select(*field, missing);
      }
    }
  }
  return found;
}

}  // namespace wallflux::inverse::transient
