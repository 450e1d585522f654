#include "inverse/transient/flux/specification.hpp"

#include <fmt/format.h>

#include <set>

#include "core/progress.hpp"
#include "inverse/transient/flux/flux_model.hpp"

namespace wallflux::inverse::transient {
namespace {

/// The window's response is found again once k or rho c has changed by this share anywhere.
constexpr double stale_properties = 0.08;
/// A flux rings if it is this many times as rough as the likeliest one, and departs from it by more
/// than this share of its rms.
constexpr double ringing_roughness = 2;
constexpr double ringing_distance = 0.05;
/// It is blunted if it is smoother than that one, and departs from it by more than this share.
constexpr double blunted_distance = 0.02;
/// Another window is kept only if it leaves less than this share of that distance.
constexpr double worthwhile_cure = 0.85;

/// The solid and its sensors at one level.
struct Marched {
  fem::Solver::State solid;
  Vector sensed;
  Vector shown;
};

/// The least-squares correction of a flux that is held over a window of steps.
class Window {
 public:
  Window(const Experiment& experiment, const Record& record, const Matrix& shapes, int future)
      : experiment_(experiment),
        record_(record),
        shapes_(shapes),
        solver_(experiment.problem),
        follow_(experiment.sensors.time_constants, experiment.problem.times.step),
        floor_(0.3 * record.weights.rowwise().mean()),
        responses_(future) {}

  bool is_linear() const { return solver_.is_linear(); }

  void advance(Marched& state, int step, const Vector& amplitudes) {
    const Vector flux = shapes_ * amplitudes;
    solver_.advance(state.solid, step, flux);
    Vector now =
        experiment_.sensors.sensed(experiment_.problem, state.solid.temperature, step + 1, flux);
    state.shown = follow_(state.shown, state.sensed, now);
    state.sensed = std::move(now);
  }

  /// The change of each shape's amplitude, and the square of its size in standard deviations.
  std::pair<Vector, double> correct(Marched state, int first, const Vector& amplitudes) {
    linearise(state.solid.temperature);
    Vector gradient = Vector::Zero(shapes_.cols());
    for (int j = 0; j < std::ssize(responses_); ++j) {
      advance(state, first + j, amplitudes);
      const Vector residuals = record_.values.col(first + j + 1) - state.shown;
      gradient +=
          responses_[j].transpose() * record_.weights.col(first + j + 1).cwiseProduct(residuals);
    }
    weigh(first);
    const Vector whitened = solve_upper_transposed(root_, gradient);
    return {solve_upper(root_, whitened), whitened.squaredNorm()};
  }

 private:
  /// A response from other properties would overcorrect, and set the flux swinging.
  void linearise(const Vector& temperature) {
    const std::vector<fem::Material>& materials = experiment_.problem.solid.bodies;
    Matrix properties(temperature.size(), 2 * materials.size());
    for (Index column = 0; const fem::Material& material : materials) {
      properties.col(column++) = fem::values_at(material.conductivity, temperature);
      properties.col(column++) = fem::values_at(material.capacity, temperature);
    }
    if (properties_.size() > 0 &&
        (properties.array() / properties_.array() - 1).abs().maxCoeff() < stale_properties) {
      return;
    }
    properties_ = std::move(properties);
    const int future = static_cast<int>(responses_.size());
    const fem::Sensitivity response = fem::flux_sensitivity(experiment_.problem, temperature,
                                                            experiment_.sensors, shapes_, future);
    for (int j = 0; j < future; ++j) {
      responses_[j] = response.at(j + 1);
    }
    weights_.resize(0, 0);
  }

  /// A gap counts as a weak reading that agrees with the forecast, so the flux coasts through it.
  void weigh(int first) {
    const Index length = std::ssize(responses_);
    const Matrix weights =
        record_.weights.middleCols(first + 1, length).cwiseMax(floor_.replicate(1, length));
    if (weights_.size() > 0 && weights == weights_) {
      return;
    }
    weights_ = weights;
    Matrix normal = Matrix::Zero(responses_[0].cols(), responses_[0].cols());
    for (Index j = 0; j < length; ++j) {
      const Matrix weighted = weights.col(j).asDiagonal() * responses_[j];
      normal.noalias() += responses_[j].transpose() * weighted;
    }
    normal.diagonal().array() += 1e-13 * normal.trace();
    root_ = cholesky(std::move(normal));
  }

  const Experiment& experiment_;
  const Record& record_;
  const Matrix& shapes_;
  fem::Solver solver_;
  fem::LagStep follow_;
  Vector floor_;
  std::vector<Matrix> responses_;
  Matrix properties_;  ///< (nodes, 2): k and rho c, for which the responses hold.
  Matrix weights_;
  Matrix root_;
};

/// The flux at which one lump would cool as the readings do (Ali et al. 2021, equation 1).
double lumped_flux(const Experiment& experiment, const Vector& mean, int first, int steps) {
  return experiment.lumped_capacity(mean[first]) * (mean[first] - mean[first + steps]) /
         (steps * experiment.problem.times.step);
}

/// Warns of windows that hold much less information than the future steps were chosen for.
void check_gaps(const Channels& channels, const Record& record, int future, WallEstimate& found) {
  const Vector worth = record.weights.transpose() * channels.response.at(future).col(0).cwiseAbs2();
  std::vector<int> poor;
  for (int step = 0; step + future < worth.size(); ++step) {
    if (worth.segment(step + 1, future).maxCoeff() < 0.3 * worth.mean()) {
      poor.push_back(step);
    }
  }
  if (poor.size() > 1) {
    found.warnings.push_back(fmt::format(
        "Gaps leave {} steps, the first at t = {:.4g} s, with few readings after them. There the "
        "flux lags and then catches up; conjugate-gradient bridges gaps better.",
        poor.size(), found.problem.times.time(poor[0])));
  }
}

WallEstimate march_once(const Experiment& experiment, const Matrix& shapes, const Record& record,
                        const March& march) {
  const int steps = experiment.problem.times.steps;
  // An interval's last step needs its own future, or a thick wall's delay sets the flux swinging.
  const int future = std::min(steps, march.specification.future_steps + march.stride - 1);
  const Vector root = experiment.wall_weights().cwiseSqrt();
  const Vector uniform = least_squares(root.asDiagonal() * shapes, root);
  const Vector mean = experiment.mean_readings();
  const double hottest = record.range().second;

  WallEstimate found{experiment.problem};
  found.amplitudes.resize(shapes.cols(), steps);
  found.trajectory.levels = found.problem.initial.replicate(1, steps + 1);
  const Vector start = experiment.sensors.solid.times(found.problem.initial);
  Marched state{{found.problem.initial}, start, start};
  Window window(experiment, record, shapes, future);
  Vector amplitudes = Vector::Zero(shapes.cols());
  double lumped = 0;
  Progress progress("Marching the flux", steps);
  for (int step = 0; step < steps; ++step, progress.advance()) {
    if (step % march.stride == 0 && step + future <= steps) {
      if (march.iterated) {
        const double last = std::exchange(lumped, lumped_flux(experiment, mean, step, future));
        amplitudes += (lumped - last) * uniform;
      }
      const int passes = !window.is_linear() && (march.iterated || step == 0) ? 6 : 1;
      for (int pass = 0; pass < passes; ++pass) {
        const auto [change, size] = window.correct(state, step, amplitudes);
        amplitudes += change;
        if (size < 10 * static_cast<double>(change.size())) {
          break;  // The next, a small share of this, would be lost in the noise.
        }
      }
      found.estimated_steps = std::min(steps, step + march.stride);
    }
    window.advance(state, step, amplitudes);
    const Vector& temperature = state.solid.temperature;
    if (!(temperature.minCoeff() > 0 && temperature.maxCoeff() < 20 * hottest)) {
      throw fem::Diverged("the flux takes the solid to temperatures that it cannot have");
    }
    found.amplitudes.col(step) = amplitudes;
    found.trajectory.levels.col(step + 1) = temperature;
  }
  found.problem.convected = shapes * found.amplitudes;
  found.readings = experiment.sensors.read(found.problem, found.trajectory.levels);
  found.chosen.future_steps = march.specification.future_steps;
  return found;
}

/// A flux beside the likeliest one.
struct Departure {
  Departure(const FluxModel& model, const Record& record, const WallEstimate& found) {
    const Index steps = found.estimated_steps;
    const Matrix own = found.amplitudes.leftCols(steps);
    const Matrix best =
        model.likeliest(record.values, found.readings, found.amplitudes).leftCols(steps);
    const auto roughness = [&](const Matrix& flux) {
      return (flux.rightCols(steps - 1) - flux.leftCols(steps - 1)).norm();
    };
    distance = (own - best).norm() / best.norm();
    rings = distance > ringing_distance && roughness(own) > ringing_roughness * roughness(best);
    blunted = distance > blunted_distance && roughness(own) < roughness(best);
  }

  double distance = 0;
  bool rings = false;
  bool blunted = false;
};

/// Channels that are coupled, and properties that change, can need a longer window than the trials
/// on single channels showed. A flux that leaps, as in boiling, can need a shorter one.
WallEstimate march_until_calm(const Experiment& experiment, const FluxModel& model,
                              const Record& record, March march) {
  std::optional<WallEstimate> best;
  double least = infinity;
  int& future = march.specification.future_steps;
  std::set<int> tried;
  while (tried.insert(future).second) {
    bool shorten = false;
    try {
      WallEstimate found = march_once(experiment, model.shapes(), record, march);
      const Departure departure(model, experiment.record, found);
      if (best && !(departure.distance < worthwhile_cure * least)) {
        break;
      }
      best = std::move(found);
      least = departure.distance;
      shorten = departure.blunted;
      if (!(departure.rings || departure.blunted) || march.stride > 1) {
        break;
      }
    } catch (const fem::Diverged&) {
      if (best) {
        break;
      }
    }
    const int longest = 4 * experiment.problem.times.steps / 5;
    future = shorten ? std::max(1, 2 * future / 3) : std::min(longest, future + 1 + future / 2);
  }
  if (!best) {
    throw fem::Diverged(
        "no number of future steps gives a stable flux, for the sensors answer too late in the "
        "test; set inverse.method = \"conjugate-gradient\", which fits the whole record at once");
  }
  return *best;
}

void warn_of_support(const Specification& chosen, const Options& options, WallEstimate& found) {
  const auto [future, shapes, noise_share] = chosen;
  if (noise_share < 0.5 || future != found.chosen.future_steps) {
    return;
  }
  const std::string mend = options.future_steps ? "Raise or remove inverse.future_steps"
                           : options.shapes     ? "Lower or remove inverse.modes"
                                                : "See the bands, or try conjugate-gradient";
  found.warnings.push_back(fmt::format(
      "The data cannot support {} shapes of flux with {} future steps: {}. {}.", shapes, future,
      noise_share < 10 ? fmt::format("noise is about {:.0f}% of the flux", 100 * noise_share)
                       : "noise swamps the flux",
      mend));
}

}  // namespace

WallEstimate march_flux(const Experiment& experiment, Channels channels, const Record& record,
                        March march, const Options& options) {
  const int shapes = march.specification.shapes;
  const auto model = options.flux_model ? options.flux_model
                                        : std::make_shared<const FluxModel>(
                                              experiment, std::move(channels), shapes);
  WallEstimate found;
  if (!options.future_steps) {
    found = march_until_calm(experiment, *model, record, march);
  } else {
    try {
      found = march_once(experiment, model->shapes(), record, march);
    } catch (const fem::Diverged& error) {
      throw fem::Diverged(
          fmt::format("the estimate diverges with {} future steps and {} shapes ({}); raise or "
                      "remove inverse.future_steps",
                      *options.future_steps, shapes, error.what()));
    }
  }
  const int future = *found.chosen.future_steps;
  found.chosen = options;
  found.chosen.future_steps = future;
  found.chosen.shapes = shapes;
  found.chosen.flux_model = model;
  found.resolved = shapes;
  if (options.shapes && shapes < *options.shapes) {
    found.warnings.push_back(fmt::format(
        "The sensors can tell only {} shapes of flux apart, not the {} that were asked for.",
        shapes, *options.shapes));
  }
  if (march.stride == 1) {
    check_gaps(model->channels(), record, future, found);
    warn_of_support(march.specification, options, found);
  }
  return found;
}

WallEstimate fit_sequentially(const Experiment& experiment, const WallBasis& basis,
                              const Mollified& data, const Options& options) {
  Channels channels = find_channels(experiment, basis);
  const March march{choose_specification(experiment, channels, data, options)};
  return march_flux(experiment, std::move(channels), data.record, march, options);
}

}  // namespace wallflux::inverse::transient
