#include "inverse/locate/local_fit.hpp"

#include <algorithm>

#include "inverse/common/gauss_newton.hpp"
#include "inverse/locate/walled_model.hpp"

namespace wallflux::inverse::locate {
namespace {

/// Of a wall with a fluid: where its level starts, and hR/k = 100.
constexpr double usual_level = 0.2;
constexpr double highest_level = 0.99;
/// The priors only keep in place what the data do not feel. That of a move is in reaches.
constexpr double level_deviation = 1;
constexpr double flux_deviation = 1e4;
constexpr double trend_deviation = 0.3;
constexpr double move_deviation = 2;
/// The standard deviation of a value that is spread evenly over its range is this share of those.
constexpr double prior_share = 0.25;
/// A step is negligible if it would gain less than the first, or than that share of the cost.
constexpr double least_gain = 0.1;
constexpr double least_gain_share = 2e-3;
constexpr int most_steps = 30;

/// An independent Gaussian prior and bounds for each parameter: the walls', and then the moves.
struct Limits {
  std::vector<double> mean;
  std::vector<double> weight;  ///< One over the standard deviation.
  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<double> length;  ///< The diameter for a move, and infinite for the rest.
  Index walls = 0;

  explicit Limits(const Layout& layout) {
    for (const Placed& placed : layout) {
      if (placed.passage->has_fluid) {
        add(usual_level, level_deviation, 0, highest_level);
      } else {
        add(0, flux_deviation);
      }
      for (Index k = 1; k < WalledModel::wall_parameters(*placed.passage); ++k) {
        add(0, trend_deviation, -3, 3);
      }
    }
    walls = std::ssize(mean);
    for (const Placed& placed : layout) {
      for (int k = 0; k < placed.passage->leeway.size(); ++k) {
        const double reach = placed.passage->leeway.reach(k);
        add(0, move_deviation * reach, -fit_slack * reach, fit_slack * reach);
        length.back() = placed.diameter();
      }
    }
  }

  void add(double centre, double deviation, double least = -infinity, double most = infinity) {
    mean.push_back(centre);
    weight.push_back(1 / deviation);
    lower.push_back(least);
    upper.push_back(most);
    length.push_back(infinity);
  }
};

/// R, with R^T R the covariance of the noise and of these signals of the inputs' errors.
Matrix noise_root(const FilledBody& body, Matrix of_inputs, const FitOptions& options) {
  if (!options.typical_errors) {
    of_inputs = of_inputs(Eigen::all, body.stated_inputs()).eval();
  }
  return cholesky(Matrix::Identity(of_inputs.rows(), of_inputs.rows()) +
                  of_inputs * of_inputs.transpose());
}

class LayoutFit : private GaussNewtonProblem {
 public:
  LayoutFit(const FilledBody& body, Layout start, const FitOptions& options)
      : body_(body),
        options_(options),
        limits_(start),
        values_(Vector::Map(limits_.mean.data(), std::ssize(limits_.mean))),
        root_(Matrix::Identity(body.data().size(), body.data().size())) {
    for (Index k = limits_.walls; const Placed& placed : start) {
      for (const double move : placed.moves) {
        values_[k++] = move;
      }
    }
    model_ = std::make_shared<WalledModel>(body, std::move(start));
    fit_walls();
  }

  LocalFit run() {
    if (minimise(*this, {most_steps, 4}).ending != GaussNewtonSummary::Ending::converged) {
      linearise();
    }
    const Vector residual = body_.data() - model_->predict(values_.head(limits_.walls));
    const Index count = values_.size();
    const Matrix inverse_root =
        solve_upper(triangular_factor(jacobian_), Matrix::Identity(count, count));
    const double resolved = (jacobian_.topRows(residual.size()) * inverse_root).squaredNorm();
    LocalFit fit{model_->layout(), misfit().squaredNorm(),
                 static_cast<double>(residual.size()) - resolved, residual};
    const Vector deviations = std::sqrt(fit.variance()) * inverse_root.rowwise().norm();
    for (Index k = 0; k < count; ++k) {
      const double narrowing = prior_share / std::abs(inverse_root(k, k) * limits_.weight[k]);
      fit.complexity += 2 * std::log(std::max(1.0, narrowing / std::sqrt(fit.variance())));
    }
    Index wall = 0;
    Index move = limits_.walls;
    for (std::size_t c = 0; c < fit.layout.size(); ++c) {
      const Index moves = std::ssize(fit.layout[c].moves);
      const double high = values_[wall] + band_factor * deviations[wall];
      fit.channels.push_back({model_->signal_of(c), deviations.segment(move, moves),
                              model_->value_at(c, values_[wall]),
                              model_->value_at(c, std::min(high, limits_.upper[wall]))});
      wall += WalledModel::wall_parameters(*fit.layout[c].passage);
      move += moves;
    }
    return fit;
  }

 private:
  /// The whitened residual, and below it the parameters over their priors.
  Vector misfit() {
    Vector rows(body_.data().size() + values_.size());
    rows.head(body_.data().size()) =
        solve_upper_transposed(root_, body_.data() - model_->predict(values_.head(limits_.walls)));
    for (Index k = 0; k < values_.size(); ++k) {
      rows[body_.data().size() + k] = (limits_.mean[k] - values_[k]) * limits_.weight[k];
    }
    return rows;
  }

  /// For the first so many parameters as there are columns.
  Matrix with_priors(const Matrix& derivatives) const {
    Matrix all = Matrix::Zero(derivatives.rows() + values_.size(), derivatives.cols());
    all.topRows(derivatives.rows()) = solve_upper_transposed(root_, derivatives);
    all.bottomRows(values_.size()).diagonal() = Vector::Map(limits_.weight.data(), all.cols());
    return all;
  }

  /// A move of one diameter costs the square of `damping`. A parameter that the step would push
  /// beyond its bound stays there.
  Vector step_for(const Matrix& jacobian, const Vector& rows, double damping) const {
    const Index count = jacobian.cols();
    Matrix normal = jacobian.transpose() * jacobian;
    Vector gradient = jacobian.transpose() * rows;
    for (Index k = 0; k < count; ++k) {
      normal(k, k) += square(damping / limits_.length[k]);
    }
    Vector step = solve(normal, gradient);
    for (Index k = 0; k < count; ++k) {
      if (step[k] != 0 &&
          (step[k] < 0 ? values_[k] <= limits_.lower[k] : values_[k] >= limits_.upper[k])) {
        normal.row(k) = normal.col(k) = Vector::Unit(count, k);
        gradient[k] = 0;
        step = solve(normal, gradient);
        step[k] = 0;
        k = -1;
      }
    }
    return step;
  }

  void advance(const Vector& from, const Vector& step) {
    for (Index k = 0; k < step.size(); ++k) {
      values_[k] = std::clamp(from[k] + step[k], limits_.lower[k], limits_.upper[k]);
    }
  }

  /// The best walls for the present places, which costs no solve. Returns the cost.
  double fit_walls() {
    Vector rows = misfit();
    for (int round = 0; round < most_steps && rows.allFinite(); ++round) {
      const Matrix jacobian = with_priors(model_->by_walls());
      const Vector step = step_for(jacobian, rows, 0);
      const double cost = rows.squaredNorm();
      if (is_negligible(10 * (jacobian * step).squaredNorm(), cost)) {
        break;
      }
      const Vector from = values_;
      for (int halving = 0; halving < 8 && !(rows.squaredNorm() < cost); ++halving) {
        advance(from, std::ldexp(1.0, -halving) * step);
        rows = misfit();
      }
      if (!(rows.squaredNorm() < cost)) {
        values_ = from;
        return misfit().squaredNorm();
      }
    }
    return rows.squaredNorm();
  }

  static bool is_negligible(double gain, double cost) {
    return !(gain > least_gain + least_gain_share * cost);
  }

  double linearise() override {
    root_ = noise_root(body_, model_->by_inputs(), options_);
    fit_walls();
    rows_ = misfit();
    Matrix derivatives(root_.rows(), values_.size());
    derivatives << model_->by_walls(), model_->by_moves();
    jacobian_ = with_priors(derivatives);
    gain_ = (jacobian_ * step_for(jacobian_, rows_, 0)).squaredNorm();
    from_ = values_;
    from_model_ = model_;
    return rows_.squaredNorm();
  }

  bool step_is_negligible() const override {
    return is_negligible(gain_, rows_.squaredNorm()) ||
           rows_.squaredNorm() - gain_ > options_.hopeless;
  }

  double try_step(int retreat) override {
    values_ = from_;
    advance(from_, step_for(jacobian_, rows_, 0.4 * std::sqrt(gain_) * std::pow(4, retreat)));
    Layout layout = from_model_->layout();
    for (Index first = limits_.walls; Placed & placed : layout) {
      const std::span moves(values_.data() + first, placed.moves.size());
      placed.passage->leeway.confine(moves, fit_slack);
      placed.moves.assign(moves.begin(), moves.end());
      first += std::ssize(moves);
    }
    if (intrusion(layout, body_.problem().sensors.places) > 0) {
      return infinity;
    }
    model_ = std::make_shared<WalledModel>(body_, std::move(layout));
    return fit_walls();
  }

  void undo_step() override {
    values_ = from_;
    model_ = from_model_;
    model_->predict(values_.head(limits_.walls));
  }

  const FilledBody& body_;
  FitOptions options_;
  Limits limits_;
  Vector values_;
  Matrix root_;
  std::shared_ptr<WalledModel> model_;

  Vector from_;
  std::shared_ptr<WalledModel> from_model_;
  Vector rows_;
  Matrix jacobian_;
  double gain_ = 0;
};

}  // namespace

LocalFit fit_locally(const FilledBody& body, Layout start, const FitOptions& options) {
  if (start.empty()) {
    const Index size = body.data().size();
    const Matrix root = noise_root(body, body.input_signals(), options);
    return {{},
            solve_upper_transposed(root, body.data()).squaredNorm(),
            static_cast<double>(size),
            body.data()};
  }
  if (intrusion(start, body.problem().sensors.places) > 0) {
    return {std::move(start)};
  }
  LocalFit fit = LayoutFit(body, std::move(start), options).run();
  const std::vector<LocalFit::Channel> channels = fit.channels;
  const std::vector<std::size_t> order = match_to_drawings(fit.layout);
  for (std::size_t c = 0; c < order.size(); ++c) {
    fit.channels[c] = channels[order[c]];
  }
  return fit;
}

}  // namespace wallflux::inverse::locate
