#include "inverse/steady/wall_fit.hpp"

#include <algorithm>

#include "core/progress.hpp"
#include "inverse/common/marginal.hpp"

namespace wallflux::inverse {
namespace {

/// In ln h. Beyond a factor of two the linear model of the exponential misleads.
constexpr double longest_step = 0.7;
/// The prior is chosen again after a step longer than this, in ln h, but only in the early
/// iterations: the steps can converge only under a prior that stays.
constexpr double step_for_new_prior = 0.15;
constexpr int last_choice = 15;
/// A panel's sensitivity is dear, and only so accurate. It serves until ln h has moved this far.
constexpr double panel_drift = 0.1;
/// The cost counts squared standard deviations. A step that would gain less than the first is
/// negligible. If no step descends, a gain below the second was lost in rounding and no failure.
constexpr double negligible_gain = 0.05;
constexpr double unreachable_gain = 2;
/// In ln h. On exact data the cost feels steps that nobody else would.
constexpr double negligible_step = 1e-3;
/// In the log likelihood: the exponential link is the usual one, and yields only to a clearly
/// better.
constexpr double link_margin = 2;
/// The model is known to err if its error anywhere is this many times the noise.
constexpr double telling_model_error = 3;

}  // namespace

WallFit::WallFit(Iterate& iterate, const Earlier* earlier)
    : iterate_(iterate),
      fields_(iterate),
      coefficients_(Vector::Zero(fields_.size())),
      link_chosen_(earlier != nullptr || fields_.are_linear() || fields_.family().blocks.empty()),
      sizes_held_(earlier != nullptr && earlier->prior) {
  if (earlier != nullptr) {
    fields_.set_link(earlier->link);
    coefficients_ = fields_.coefficients(earlier->values);
    prior_ = earlier->prior.value_or(JointPrior());
  }
}

Vector WallFit::parameters() const {
  Vector all(coefficients_.size() + iterate_.errors().size());
  all << coefficients_, iterate_.errors();
  return all;
}

void WallFit::move(const Vector& step) {
  coefficients_ += step.head(coefficients_.size());
  iterate_.move_inputs(step.tail(iterate_.errors().size()));
}

double WallFit::cost() const {
  return iterate_.residual().squaredNorm() + free_root_.whiten(parameters()(free_)).squaredNorm();
}

void WallFit::choose_prior(const Matrix& sensitivity) {
  std::vector<InputPrior> inputs;
  for (const UncertainInput& input : iterate_.inputs()) {
    inputs.push_back(input.prior);
  }
  const Vector data = iterate_.residual() + sensitivity * parameters();
  const bool model_errs = iterate_.observations()
                              .per_kelvin()
                              .cwiseProduct(iterate_.space().model_errors())
                              .maxCoeff() > telling_model_error;
  if (sizes_held_) {
    prior_.choice =
        choose_wall_prior(sensitivity, data, fields_.family(), prior_.inputs, prior_.choice);
  } else {
    prior_ = choose_joint_prior(sensitivity, data, fields_.family(), inputs,
                                iterations_ > 1 ? &prior_ : nullptr, model_errs);
  }
  free_.clear();
  Vector to_exact = -parameters();
  for (Index k = 0; k < to_exact.size(); ++k) {
    if (prior_.choice.root.diagonal[k] != 0) {
      free_.push_back(k);
      to_exact[k] = 0;
    }
  }
  free_root_ = prior_.choice.root.only(free_);
  if (!to_exact.isZero(0)) {
    move(to_exact);
    laws_hold_ = meet_laws(iterate_, fields_, coefficients_);
  }
}

double WallFit::evidence() const {
  const WallLaws present = laws();
  const std::vector<Index> rows = weighed_rows(fields_.family(), iterate_.space().size());
  const Matrix sensitivity = WallJacobian(present).sensitivity(rows);
  const Vector data = iterate_.residual()(rows) + sensitivity * parameters();
  return choose_wall_prior(sensitivity, data, fields_.family(), prior_.inputs, prior_.choice)
      .evidence;
}

void WallFit::choose_link() {
  const double of_softplus = evidence();
  from_ = iterate_.point();
  from_coefficients_ = coefficients_;
  const Vector values = fields_.values(coefficients_);
  fields_.set_link(Link::Kind::exponential);
  coefficients_ = fields_.coefficients(values);
  if (!meet_laws(iterate_, fields_, coefficients_) || evidence() + link_margin < of_softplus) {
    fields_.set_link(Link::Kind::softplus);
    undo_step();
  }
  link_chosen_ = true;
}

double WallFit::linearise() {
  // The softplus link is the safer to start with. They can be compared once h is near its end.
  const bool relinks = !link_chosen_ && field_step_ < longest_step;
  if (relinks) {
    choose_link();
  }
  const bool chooses =
      ++iterations_ == 1 || relinks ||
      (!fields_.are_linear() && field_step_ > step_for_new_prior && iterations_ <= last_choice);
  drift_ += field_step_;
  if (chooses || !fields_.family().by_blocks || drift_ > panel_drift) {
    drift_ = 0;
    marginal_.reset();
    sensitivity_.resize(0, 0);
    const WallLaws present = laws();
    sensitivity_ = WallJacobian(present).sensitivity();
    if (chooses) {
      choose_prior(sensitivity_);
    }
    marginal_.emplace(sensitivity_, prior_.choice.root);
  }
  step_ = marginal_->estimate(iterate_.residual() + sensitivity_ * parameters()) - parameters();
  field_step_ = fields_.field(step_).lpNorm<Eigen::Infinity>();
  expected_gain_ =
      (sensitivity_ * step_).squaredNorm() + free_root_.whiten(step_(free_)).squaredNorm();
  from_ = iterate_.point();
  from_coefficients_ = coefficients_;
  return cost();
}

bool WallFit::step_is_negligible() const {
  return expected_gain_ < negligible_gain ||
         (iterations_ > 1 && field_step_ < negligible_step && expected_gain_ < unreachable_gain);
}

double WallFit::try_step(int retreat) {
  undo_step();
  const double share = fields_.are_linear() ? 1 : std::min(1.0, longest_step / field_step_);
  move(std::ldexp(share, -retreat) * step_);
  laws_hold_ = meet_laws(iterate_, fields_, coefficients_);
  return laws_hold_ ? cost() : infinity;
}

void WallFit::undo_step() {
  iterate_.return_to(from_);
  coefficients_ = from_coefficients_;
  laws_hold_ = true;
}

void WallFit::run() {
  const Progress progress("estimation");
  laws_hold_ = meet_laws(iterate_, fields_, coefficients_);
  using Ending = GaussNewtonSummary::Ending;
  const Ending ending = minimise(*this).ending;
  marginal_.reset();
  sensitivity_.resize(0, 0);
  const bool nearly = expected_gain_ < unreachable_gain || field_step_ < 10 * negligible_step;
  converged_ = laws_hold_ && (ending == Ending::converged || nearly);
}

}  // namespace wallflux::inverse
