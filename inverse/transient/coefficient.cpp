#include <algorithm>

#include "core/progress.hpp"
#include "inverse/common/gauss_newton.hpp"
#include "inverse/transient/estimators.hpp"
#include "inverse/transient/linearisation.hpp"

namespace wallflux::inverse::transient {
namespace {

constexpr int most_iterations = 30;
constexpr int most_halvings = 4;
/// The derivatives are renewed once ln h has moved this far, rms. Their own error is about as
/// large.
constexpr double stale_derivatives = 0.04;
/// With approximate derivatives the steps lead to a point just beside the cost's minimum, so the
/// cost may rise: by this much for each reading, and by what one unlucky mode could add.
constexpr double rise_per_reading = 0.02;
constexpr double least_rise = 10;
/// No step changes ln h by more anywhere, for the linearisation holds no further.
constexpr double longest_step = 1;
/// A step is negligible if it changes ln h by less than this everywhere. So is one whose squared
/// effect on the readings is a small share of the noise's, and whose size is one of the error's.
constexpr double shortest_step = 2e-4;
constexpr double share_of_noise = 0.05;
constexpr double share_of_error = 0.2;

/// The derivatives are also renewed once an input has moved by this share of its reach.
constexpr double stale_inputs = 0.1;
/// The inputs' columns are differences between solutions, for this change of a logarithm and to
/// this tolerance of the solver.
constexpr double trial_change = 1e-3;
constexpr double input_tolerance = 1e-5;

fem::Sensitivity mode_sensitivity(const Experiment& experiment, const WallEstimate& at,
                                  const fem::Thermometers& sensors, const Matrix& modes) {
  const double cost = experiment.elements().ordering->size() * static_cast<double>(modes.cols());
  return fem::log_h_sensitivity(at.problem, at.trajectory, sensors, modes, cost < 1e7 ? 40 : 10);
}

/// Some inputs can be traded exactly against a wall's mean h, as a factor on k and rho c can. The
/// error of the strides would let the readings seem to tell them apart, so it is put into the
/// inputs' `columns` too, as far as each acts like a mean h.
void share_stride_error(const Experiment& experiment, const WallEstimate& at,
                        const fem::Thermometers& sensors, const WallBasis& basis,
                        const fem::Sensitivity& strides, Matrix& columns) {
  Matrix exact(columns.rows(), std::ssize(basis.levels));
  Matrix strided = exact;
  for (Index wall = 0; wall < exact.cols(); ++wall) {
    const Index mode = basis.levels[wall];
    const Vector h = at.h.array() * (trial_change * basis.modes.col(mode)).array().exp();
    WallEstimate moved{experiment.with_h(h, at.problem)};
    moved.simulate(sensors, input_tolerance);
    exact.col(wall) = (moved.readings - at.readings).reshaped() / trial_change;
    for (int level = 0; level < at.readings.cols(); ++level) {
      const auto [i, part] = strides.stride(level);
      strided.col(wall).segment(level * sensors.count(), sensors.count()) =
          (1 - part) * strides.values[i].col(mode) + part * strides.values[i + 1].col(mode);
    }
  }
  const Vector weights = experiment.record.weights.reshaped();
  const Matrix weighted = (weights.asDiagonal() * exact).transpose();
  const Matrix alike = least_squares(weighted * exact, weighted * columns);
  strided -= exact;
  columns += strided * alike;
}

/// The root of the covariance of that one member of the family.
Matrix likeliest_member(const Matrix& jacobian, const Vector& data, PriorFamily family,
                        const PriorChoice& choice) {
  for (PriorFamily::Block& block : family.blocks) {
    block.shapes = {Matrix(block.shapes[choice.shape])};
  }
  family.least_amplitude = family.greatest_amplitude = choice.amplitude;
  return choose_prior(jacobian, data, family).root.dense();
}

/// W such that |W x|^2 is the prior's share of the cost, for the covariance root root^T. Where the
/// prior all but forbids a combination of modes, its variance is held above rounding errors.
Matrix prior_whitener(const Matrix& root) {
  const SymmetricEigen parts = symmetric_eigen(root * root.transpose());
  const Vector variances = parts.values.cwiseMax(1e-14 * parts.values[0]);
  return variances.cwiseSqrt().cwiseInverse().asDiagonal() * parts.vectors.transpose();
}

/// Minimises misfit / noise^2 + |W x|^2 for ln h = centre + modes x, where x goes on with the
/// errors of the inputs. Each linearisation chooses the noise and the prior afresh.
class CoefficientFit : private GaussNewtonProblem {
 public:
  CoefficientFit(const Experiment& experiment, const WallBasis& basis, const Options& options)
      : experiment_(experiment), basis_(basis), options_(options), family_(basis.family) {
    family_.fixed.conservativeResizeLike(Vector::Ones(modes_ + inputs_));
    found_.errors = Vector::Zero(inputs_);
  }

  WallEstimate run() {
    const Progress progress("Fitting h");
    fit_levels();
    if (!fit_modes()) {
      found_.warnings.emplace_back(
          "The fit of h did not converge, so neither h nor its bands can be trusted. Check the "
          "fluid temperature and the start of the test, or use a method for the flux.");
    }
    finish();
    return std::move(found_);
  }

 private:
  Matrix residuals() const { return experiment_.record.values - found_.readings; }

  void move_to(const Vector& log_h) {
    log_h_ = log_h;
    found_.h = log_h.array().exp();
    Rig rig = experiment_.corrected(found_.errors);
    found_.problem = experiment_.with_h(found_.h, std::move(rig.problem));
    sensors_ = std::move(rig.sensors);
    found_.simulate(sensors_, tolerance_);
    misfit_ = experiment_.record.misfit(found_.readings);
    found_.progress.push_back(std::sqrt(misfit_ / experiment_.record.count()));
  }

  void move_unknowns_to(const Vector& x) {
    found_.errors = x.tail(inputs_);
    move_to(centre_ + on_walls(x));
  }

  /// The change of ln h that each column of unknowns stands for.
  Matrix on_walls(const Matrix& unknowns) const { return basis_.modes * unknowns.topRows(modes_); }

  /// Brings each wall's uniform h near its best value, where derivatives cost next to nothing.
  void fit_levels() {
    const Matrix levels = basis_.modes(Eigen::all, basis_.levels);
    move_to(Vector::Constant(levels.rows(), std::log(lumped_h(experiment_))));
    for (int iteration = 0; iteration < 8; ++iteration) {
      const Linearisation linear(experiment_.record,
                                 mode_sensitivity(experiment_, found_, sensors_, levels), {});
      const Matrix prior = Matrix::Identity(levels.cols(), levels.cols());
      const Vector step = posterior(linear.jacobian, prior).gain * linear.reduce(residuals());
      if (step.lpNorm<Eigen::Infinity>() < 0.25) {
        return;
      }
      move_to(log_h_ + levels * step.cwiseMax(-1).cwiseMin(1));
    }
  }

  /// The coefficients that the linearised problem asks for, from those in `x`.
  Vector target(const Vector& x) {
    const Vector reduced = linear_->reduce(residuals());
    // What no mode can explain counts as noise, if it is more than was stated.
    const double freedom = experiment_.record.count() - static_cast<double>(reduced.size());
    noise_ = std::sqrt(std::max(1.0, (misfit_ - reduced.squaredNorm()) / std::max(freedom, 1.0)));
    const Matrix jacobian = linear_->jacobian / noise_;
    const Vector data = reduced / noise_ + jacobian * x;
    if (options_.prior_root.size() > 0) {
      prior_root_ = likeliest_ = options_.prior_root;
    } else {
      prior_ = choose_prior(jacobian, data, family_);
      prior_root_ = prior_.root.dense();
      likeliest_ = likeliest_member(jacobian, data, family_, prior_);
    }
    posterior_ = posterior(jacobian, likeliest_);
    return posterior_.gain * data;
  }

  double cost_at(const Vector& x) const {
    return misfit_ / square(noise_) + (prior_whitener_ * x).squaredNorm();
  }

  /// Over the walls, of one field or of the sum of squares of several.
  double rms(const Matrix& fields) const {
    return std::sqrt(wall_weights_.dot(fields.rowwise().squaredNorm()));
  }

  double linearise() override {
    if (!linear_ || rms(log_h_ - linearised_at_) > stale_derivatives ||
        overreach(experiment_, found_.errors - linearised_errors_) > stale_inputs) {
      linear_.reset();
      fem::Sensitivity strides = mode_sensitivity(experiment_, found_, sensors_, basis_.modes);
      Matrix columns = input_columns(experiment_, found_, tolerance_);
      if (inputs_ > 0) {
        share_stride_error(experiment_, found_, sensors_, basis_, strides, columns);
      }
      linear_ = std::make_shared<Linearisation>(experiment_.record, std::move(strides),
                                                std::move(columns));
      linearised_errors_ = found_.errors;
      linearised_at_ = log_h_;
    }
    x_ = tried_;
    step_ = target(x_) - x_;
    prior_whitener_ = prior_whitener(likeliest_);
    return cost_at(x_);
  }

  bool step_is_negligible() const override {
    const Vector change = on_walls(step_);
    const bool within_noise =
        (linear_->jacobian * step_ / noise_).squaredNorm() < share_of_noise * posterior_.resolved &&
        rms(change) < share_of_error * rms(on_walls(posterior_.root));
    return within_noise || (change.lpNorm<Eigen::Infinity>() < shortest_step &&
                            step_.tail(inputs_).norm() < share_of_error);
  }

  double try_step(int retreat) override {
    const double excess = std::max({1.0, on_walls(step_).lpNorm<Eigen::Infinity>() / longest_step,
                                    overreach(experiment_, step_.tail(inputs_))});
    tried_ = x_ + step_ / std::ldexp(excess, retreat);
    move_unknowns_to(tried_);
    return cost_at(tried_);
  }

  void undo_step() override { move_unknowns_to(x_); }

  bool fit_modes() {
    centre_ = log_h_;
    tried_ = Vector::Zero(modes_ + inputs_);
    const GaussNewtonSummary summary = minimise(
        *this, {.most_iterations = most_iterations,
                .most_retreats = most_halvings,
                .cost_tolerance = least_rise + rise_per_reading * experiment_.record.count()});
    return summary.ending == GaussNewtonSummary::Ending::converged;
  }

  void finish() {
    const double noise = effective_noise(experiment_.record, found_.readings, noise_);
    const Matrix jacobian = linear_->jacobian / noise_;
    // The estimate uses the likeliest prior, but its error is taken under all that fit the data.
    found_.fit_errors =
        split_errors(experiment_, jacobian, posterior_.gain, prior_root_, noise / noise_);
    found_.fit_errors.respond = [gain = Matrix(posterior_.gain / noise_),
                                 linear = linear_](const Matrix& change) -> Vector {
      return gain * linear->reduce(change);
    };
    found_.resolved = (posterior_.gain * jacobian).diagonal().head(modes_).sum();
    found_.estimated_steps = experiment_.problem.times.steps;
    found_.chosen = options_;
    found_.chosen.prior_root = likeliest_;
    if (prior_.at_greatest_amplitude) {
      found_.warnings.emplace_back(
          "The data ask for more variation of h than the widest prior allows; an input is "
          "probably wrong.");
    }
  }

  const Experiment& experiment_;
  const WallBasis& basis_;
  const Options& options_;
  Index modes_ = basis_.modes.cols();
  Index inputs_ = experiment_.error_count();
  double tolerance_ = inputs_ > 0 ? input_tolerance : fem::usual_tolerance;
  PriorFamily family_;
  WallEstimate found_;
  fem::Thermometers sensors_;
  Vector wall_weights_ = experiment_.wall_weights();
  Vector log_h_;
  Vector centre_;  ///< The uniform ln h from which the modes start.
  Vector x_;       ///< The unknowns where the step begins.
  Vector step_;
  Vector tried_;  ///< Those of log_h_.
  Vector linearised_at_;
  Vector linearised_errors_;
  double misfit_ = 0;
  double noise_ = 1;  ///< As a multiple of what was stated.
  std::shared_ptr<const Linearisation> linear_;
  PriorChoice prior_;
  Matrix prior_root_;
  Matrix likeliest_;
  Matrix prior_whitener_;
  Posterior posterior_;
};

}  // namespace

WallEstimate fit_coefficient(const Experiment& experiment, const WallBasis& basis,
                             const Options& options) {
  return CoefficientFit(experiment, basis, options).run();
}

}  // namespace wallflux::inverse::transient
