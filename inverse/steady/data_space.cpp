#include "inverse/steady/data_space.hpp"

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// The model's error and the span depend on each other. They are found in turn until no row's
/// weight changes by this much in its logarithm.
constexpr double settled_weight = 0.3;
constexpr int most_weighings = 3;
/// See Territories. It serves while every combination keeps this share of the usual deviation.
constexpr double covariance_tolerance = 0.1;
constexpr double least_deviation = 0.2;

Vector scales_for(const Observations& observations, const Vector& model_error) {
  return (1 + observations.per_kelvin().cwiseProduct(model_error).array().square()).rsqrt();
}

}  // namespace

DataSpace::DataSpace(const SteadyProblem& problem, const ResponseModel& model,
                     const Observations& observations, const std::vector<OnRows>& signals,
                     const Vector& residual, const Vector& foreseen)
    : model_error_{foreseen}, span_(signals, scales_for(observations, foreseen)) {
  for (int weighing = 0; weighing < most_weighings; ++weighing) {
    model_error_ = shown_error(problem, observations, span_, residual, foreseen);
    const Vector scales = scales_for(observations, model_error_.by_row);
    if ((scales.array() / span_.scales().array()).log().abs().maxCoeff() < settled_weight) {
      break;
    }
    span_ = SignalSpan(signals, scales);
  }

  weights_ = span_.weights();
  const Vector of_model = observations.per_kelvin().cwiseProduct(model_error_.by_row);
  for (const auto& [rows, values] : weights_) {
    firsts_.push_back(firsts_.back() + values.cols());
    model_roots_.push_back(triangular_factor(Vector(of_model(rows)).asDiagonal() * values));
  }
  whiten(ImposedNoise(problem, model.solver(), observations), model.territories());
}

void DataSpace::whiten(const ImposedNoise& imposed, const Territories& territories) {
  const auto root_at = [&](double tolerance) {
    Matrix covariance = imposed.covariance(weights_, territories, tolerance);
    for (std::size_t t = 0; t < weights_.size(); ++t) {
      const Index count = weights_[t].values.cols();
      covariance.block(firsts_[t], firsts_[t], count, count) +=
          inner_products(weights_[t].values) + inner_products(model_roots_[t]);
    }
    return cholesky(std::move(covariance));
  };
  if (weights_.size() == 1) {
    const Matrix root = root_at(0);
    for (Matrix* matrix : {&weights_[0].values, model_roots_.data()}) {
      *matrix = solve_upper_transposed(root, matrix->transpose()).transpose();
    }
    return;
  }
  // Where the imposed noise all but cancels the fitted one, the covariance is nearly singular and
  // bears no approximation.
  try {
    root_ = root_at(covariance_tolerance);
    if (root_.diagonal().minCoeff() > least_deviation * root_.diagonal().mean()) {
      return;
    }
  } catch (const std::domain_error&) {
    root_.resize(0, 0);
  }
  root_ = root_at(0);
}

Matrix DataSpace::whitened(Matrix combinations) const {
  return root_.size() > 0 ? solve_upper_transposed(root_, std::move(combinations)) : combinations;
}

Matrix DataSpace::reduce(const Matrix& rows) const {
  Matrix reduced(size(), rows.cols());
  for (std::size_t t = 0; t < weights_.size(); ++t) {
    reduced.middleRows(firsts_[t], weights_[t].values.cols()).noalias() =
        weights_[t].values.transpose() * Matrix(rows(weights_[t].rows, Eigen::all));
  }
  return whitened(std::move(reduced));
}

Matrix DataSpace::reduce(const Traces& traces) const {
  Matrix reduced = Matrix::Zero(size(), traces.columns);
  share_threads(std::ssize(weights_), [&](long t) {
    const BlockRow& readings = traces.zones[t].readings;
    reduced(Eigen::seqN(firsts_[t], weights_[t].values.cols()), readings.columns) =
        Matrix(weights_[t].values.transpose() * readings.values);
  });
  return whitened(std::move(reduced));
}

Matrix DataSpace::model_part(Matrix weights) const {
  if (root_.size() > 0) {
    weights = solve_upper(root_, std::move(weights));
  }
  for (std::size_t t = 0; t < model_roots_.size(); ++t) {
    auto own = weights.middleRows(firsts_[t], model_roots_[t].rows());
    own = Matrix(model_roots_[t] * own);
  }
  return weights;
}

}  // namespace wallflux::inverse
