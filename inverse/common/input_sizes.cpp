#include "inverse/common/input_sizes.hpp"

#include <algorithm>
#include <cmath>

#include "core/constants.hpp"
#include "inverse/common/marginal.hpp"

namespace wallflux::inverse {
namespace {

/// The gain in log likelihood at which an error counts as found. For one unknown that is 3.7
/// standard deviations, which chance gives to one of twenty inputs in under 1% of tests.
constexpr double clear_gain = 5;
/// The model's error is never as Gaussian as its prior, and its tails pass for an input's error. So
/// where there is any, the log likelihood of every other input counts only this much.
constexpr double weight_beside_model_error = 0.25;
/// An error of this share of the typical one is a laboratory's; a smaller one may be the model's.
constexpr double laboratory_share = 0.5;
/// A smooth pattern looks more like the model's error than any other does.
constexpr double laboratory_pattern_share = 1;
/// The sizes scanned, as multiples of the typical or the stated one: 10^(k / 4).
constexpr int least_step = -8;
constexpr int greatest_step = 6;
/// In a laboratory, the chance that an input is as good as exact.
constexpr double chance_of_none = 0.3;
/// Inputs that are taken as exact keep this share of their typical size while they are weighed,
/// so that one factorisation serves all.
constexpr double trace_share = 1e-3;
/// An input may as well be the cause, and joins the likeliest in the prior, if it would gain this
/// share of what that does, or falls short by less than odds of 20 to 1.
constexpr double rival_share = 0.8;
constexpr double rival_shortfall = 3;
constexpr int most_rounds = 8;

double multiple(int step) { return std::pow(10, step / 4.0); }

/// The prior chance of a step's size in a laboratory. It peaks at the typical size, and falls as
/// the fourth power above it, so that the rms size is about the typical one.
double chance_of_size(int step) {
  const auto weight = [](int k) { return std::pow(multiple(k), k > 0 ? -4 : 2); };
  double sum = 0;
  for (int k = least_step; k <= greatest_step; ++k) {
    sum += weight(k);
  }
  return (1 - chance_of_none) * weight(step) / sum;
}

/// What the data say of one input, with the walls and all other inputs integrated out.
class Likelihood {
 public:
  Likelihood(const InputPrior& prior, const Matrix& precision, const Vector& information,
             double weight)
      : precision_(precision), information_(information), weight_(weight) {
    for (const Vector& shape : prior.shapes) {
      const SymmetricEigen parts =
          symmetric_eigen(shape.asDiagonal() * precision * shape.asDiagonal());
      const Eigen::ArrayXd strengths = parts.values.array().max(0.0);
      const Vector rotated = parts.vectors.transpose() * shape.cwiseProduct(information);
      spectra_.push_back({strengths, rotated.array().square()});
    }
  }

  /// The log likelihood of an error of this shape and size, over that of none.
  double gain(std::size_t shape, double size) const {
    const auto& [strengths, scores] = spectra_[shape];
    const Eigen::ArrayXd variances = 1 + square(size) * strengths;
    return weight_ * (square(size) * scores / variances - variances.log()).sum() / 2;
  }

  /// The same, with every shape equally likely beforehand.
  double gain(double size) const {
    Eigen::ArrayXd gains(spectra_.size());
    for (Index shape = 0; shape < gains.size(); ++shape) {
      gains[shape] = gain(shape, size);
    }
    return gains.maxCoeff() + std::log((gains - gains.maxCoeff()).exp().mean());
  }

  /// The posterior mean under a prior of these standard deviations.
  Vector mean(const Vector& deviations) const {
    Matrix normal = deviations.asDiagonal() * precision_ * deviations.asDiagonal();
    normal.diagonal().array() += 1;
    return deviations.asDiagonal() *
           solve(std::move(normal), deviations.cwiseProduct(information_));
  }

 private:
  Matrix precision_;
  Vector information_;
  double weight_;
  struct Spectrum {
    Eigen::ArrayXd strengths;
    Eigen::ArrayXd scores;
  };
  std::vector<Spectrum> spectra_;
};

struct Candidate {
  double size = 0;
  double chance = 1;
};

/// The mean variance of the candidates and shapes, each weighted by its posterior probability.
InputSize weighted(const InputPrior& prior, const Likelihood& likelihood,
                   const std::vector<Candidate>& candidates) {
  Eigen::ArrayXXd weights(candidates.size(), prior.shapes.size());
  for (Index c = 0; c < weights.rows(); ++c) {
    for (Index shape = 0; shape < weights.cols(); ++shape) {
      weights(c, shape) =
          likelihood.gain(shape, candidates[c].size) + std::log(candidates[c].chance);
    }
  }
  weights = (weights - weights.maxCoeff()).exp();
  weights /= weights.sum();
  InputSize mean{0, Vector::Zero(prior.size())};
  for (Index c = 0; c < weights.rows(); ++c) {
    for (Index shape = 0; shape < weights.cols(); ++shape) {
      const double variance = weights(c, shape) * square(candidates[c].size);
      mean.size += variance;
      mean.deviations += variance * prior.shapes[shape].cwiseAbs2();
    }
  }
  return {std::sqrt(mean.size), mean.deviations.cwiseSqrt()};
}

class Chooser {
 public:
  Chooser(const Matrix& sensitivity, const Vector& data, const PriorFamily& walls,
          const std::vector<InputPrior>& inputs, bool model_errs)
      : sensitivity_(sensitivity),
        data_(data),
        family_(walls),
        priors_(inputs),
        model_errs_(model_errs) {
    firsts_.push_back(walls.fixed.size());
    for (const InputPrior& prior : inputs) {
      firsts_.push_back(firsts_.back() + prior.size());
      set_size(joint_.inputs.emplace_back(), prior, prior.stated.value_or(0));
    }
  }

  JointPrior choose(const JointPrior* earlier) {
    if (earlier != nullptr && earlier->laboratory) {
      joint_ = *earlier;
      weigh_all();
      return joint_;
    }
    if (earlier != nullptr) {  // The model's errors and the patterns' shapes change little.
      joint_.choice = earlier->choice;
      for (std::size_t i = 0; i < priors_.size(); ++i) {
        if (priors_[i].is_of_model || !earlier->inputs[i].found) {
          joint_.inputs[i] = earlier->inputs[i];
        }
      }
    }
    choose_walls();
    // The model is doubted before any instrument is.
    for (int round = 0; !priors_.empty() && round < most_rounds; ++round) {
      const std::vector<Likelihood> all = likelihoods();
      const bool goes_on = revise(all) || add_likeliest_error(all);
      if (joint_.laboratory) {
        break;
      }
      if (goes_on || std::ranges::any_of(joint_.inputs, [](const InputSize& input) {
            return input.size > 0 && input.deviations.size() > 1;
          })) {
        choose_walls();
      }
      if (!goes_on) {
        break;
      }
    }
    if (joint_.laboratory) {
      for (std::size_t i = 0; i < priors_.size(); ++i) {
        if (is_open(i) && joint_.inputs[i].size < priors_[i].typical) {
          set_size(joint_.inputs[i], priors_[i], priors_[i].typical);
        }
      }
      choose_walls();
      weigh_all();
      weigh_all();
    }
    return joint_;
  }

 private:
  static void set_size(InputSize& input, const InputPrior& prior, double size) {
    input = {size, size * prior.mean_shape()};
  }

  bool is_open(std::size_t i) const {
    return priors_[i].may_be_found && !priors_[i].stated && !priors_[i].is_of_model;
  }

  void choose_walls() {
    joint_.choice = choose_wall_prior(sensitivity_, data_, family_, joint_.inputs, joint_.choice);
  }

  /// With x = L z, the posterior of one input's z has the covariance C and the mean m. Without its
  /// own unit prior, that leaves the precision C^-1 - I and the information C^-1 m.
  std::vector<Likelihood> likelihoods() const {
    const Index walls = firsts_.front();
    const Index own = firsts_.back() - walls;
    Vector deviations(own);
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      const double trace = trace_share * std::max(priors_[i].typical, joint_.inputs[i].size);
      deviations.segment(firsts_[i] - walls, priors_[i].size()) =
          joint_.inputs[i].deviations.cwiseMax(trace * priors_[i].mean_shape()).cwiseMax(1e-100);
    }
    const Marginal of_walls(sensitivity_.leftCols(walls), joint_.choice.root);
    Matrix signals(data_.size(), own + 1);
    signals << sensitivity_.rightCols(own) * deviations.asDiagonal(), data_;
    Matrix stacked = Matrix::Identity(own + 1 + data_.size(), own + 1);
    stacked(own, own) = 0;
    stacked.bottomRows(data_.size()) = of_walls.whiten(std::move(signals));
    const Matrix factor = triangular_factor(std::move(stacked));
    const Matrix spread = solve_upper(factor.topLeftCorner(own, own), Matrix::Identity(own, own));
    const Vector means = spread * factor.col(own).head(own);

    bool model_errs = model_errs_;
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      model_errs = model_errs || (priors_[i].is_of_model && joint_.inputs[i].found);
    }
    std::vector<Likelihood> result;
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      const Index size = priors_[i].size();
      const Index first = firsts_[i] - walls;
      const Matrix half =
          solve_upper_transposed(triangular_factor(spread.middleRows(first, size).transpose()),
                                 Matrix::Identity(size, size));
      const Matrix precision = half.transpose() * half;
      const Vector per_unit = deviations.segment(first, size).cwiseInverse();
      result.emplace_back(priors_[i],
                          per_unit.asDiagonal() * (precision - Matrix::Identity(size, size)) *
                              per_unit.asDiagonal(),
                          per_unit.cwiseProduct(precision * means.segment(first, size)),
                          model_errs && !priors_[i].is_of_model ? weight_beside_model_error : 1);
    }
    return result;
  }

  struct Best {
    double size = 0;
    double gain = 0;  ///< Over the stated size, or over none.
  };

  Best likeliest_size(std::size_t i, const Likelihood& likelihood) const {
    const InputPrior& prior = priors_[i];
    Best best{prior.stated.value_or(0)};
    const double base = likelihood.gain(best.size);
    for (int step = prior.stated ? 1 : least_step; prior.may_be_found && step <= greatest_step;
         ++step) {
      const double size = multiple(step) * prior.stated.value_or(prior.typical);
      // An instrument is seldom far worse than is typical or stated. The model may well be.
      const double odds =
          step > 0 && !prior.is_of_model ? chance_of_size(step) / chance_of_size(0) : 1;
      if (const double gain = likelihood.gain(size) - base + std::log(odds); gain > best.gain) {
        best = {size, gain};
      }
    }
    return best;
  }

  /// Sizes the model's errors afresh, and weighs the shapes of the patterns that there are. Returns
  /// whether that changed anything by much.
  bool revise(const std::vector<Likelihood>& all) {
    bool changed = false;
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      InputSize& input = joint_.inputs[i];
      if (priors_[i].is_of_model) {
        const Best best = likeliest_size(i, all[i]);
        const double size = best.gain > clear_gain ? best.size : 0;
        changed = changed || size > 2 * input.size || 2 * size < input.size;
        set_size(input, priors_[i], size);
        input.found = size > 0;
      } else if (input.size > 0 && priors_[i].shapes.size() > 1) {
        input.deviations = weighted(priors_[i], all[i], {{input.size}}).deviations;
      }
    }
    return changed;
  }

  /// Returns whether it found one.
  bool add_likeliest_error(const std::vector<Likelihood>& all) {
    std::vector<Best> bests(priors_.size());
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      if (!joint_.inputs[i].found && !priors_[i].is_of_model) {
        bests[i] = likeliest_size(i, all[i]);
      }
    }
    const std::size_t cause = std::ranges::max_element(bests, {}, &Best::gain) - bests.begin();
    const Best best = bests[cause];
    if (best.gain <= clear_gain) {
      return false;
    }
    std::vector<LoneCause> causes;
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      if (bests[i].gain > std::min(best.gain - rival_shortfall, rival_share * best.gain)) {
        joint_.inputs[i] = weighted(priors_[i], all[i], {{bests[i].size}});
        causes.push_back({i, all[i].mean(joint_.inputs[i].deviations)});
        const double share =
            priors_[i].shapes.size() > 1 ? laboratory_pattern_share : laboratory_share;
        joint_.laboratory |= is_open(i) && bests[i].size >= share * priors_[i].typical;
      }
    }
    joint_.inputs[cause].found = true;
    if (joint_.causes.empty()) {
      std::ranges::sort(causes, {}, [&](const LoneCause& one) { return -bests[one.input].gain; });
      joint_.causes = std::move(causes);
    }
    return true;
  }

  /// Gives each input its posterior mean variance, given the others'. Errors that mimic each other
  /// so both stay in the bands, where a search for the likeliest would keep only one.
  void weigh_all() {
    const std::vector<Likelihood> all = likelihoods();
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      const Best best = likeliest_size(i, all[i]);
      const bool found = best.gain > clear_gain;
      std::vector<Candidate> candidates{{found ? best.size : priors_[i].stated.value_or(0)}};
      if (is_open(i)) {
        candidates = {{0, chance_of_none}};
        for (int step = least_step; step <= greatest_step; ++step) {
          candidates.push_back({multiple(step) * priors_[i].typical, chance_of_size(step)});
        }
      }
      joint_.inputs[i] = weighted(priors_[i], all[i], candidates);
      joint_.inputs[i].found = found;
    }
    choose_walls();
  }

  const Matrix& sensitivity_;
  const Vector& data_;
  const PriorFamily& family_;
  const std::vector<InputPrior>& priors_;
  bool model_errs_;
  std::vector<Index> firsts_;  ///< Of each input's unknowns, and then their end.
  JointPrior joint_;
};

}  // namespace

Vector InputPrior::mean_shape() const {
  Vector sum = Vector::Zero(size());
  for (const Vector& shape : shapes) {
    sum += shape.cwiseAbs2();
  }
  return (sum / static_cast<double>(shapes.size())).cwiseSqrt();
}

JointPrior choose_joint_prior(const Matrix& sensitivity, const Vector& data,
                              const PriorFamily& walls, const std::vector<InputPrior>& inputs,
                              const JointPrior* earlier, bool model_errs) {
  return Chooser(sensitivity, data, walls, inputs, model_errs).choose(earlier);
}

PriorChoice choose_wall_prior(const Matrix& sensitivity, const Vector& data, PriorFamily walls,
                              const std::vector<InputSize>& inputs, const PriorChoice& earlier) {
  Index first = walls.fixed.size();
  walls.fixed.conservativeResize(sensitivity.cols());
  for (const InputSize& input : inputs) {
    walls.fixed.segment(first, input.deviations.size()) = input.deviations;
    first += input.deviations.size();
  }
  return choose_prior(sensitivity, data, walls, earlier);
}

}  // namespace wallflux::inverse
