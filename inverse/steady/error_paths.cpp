#include "inverse/steady/error_paths.hpp"

namespace wallflux::inverse {
namespace {

/// With fewer degrees of freedom than this, the residual says nothing about the fit.
constexpr double least_freedom = 3;

/// How large each parameter's error may be, if not in this fit then in a typical laboratory.
Vector parameter_sizes(const WallFit& fit) {
  const Vector& deviations = fit.prior().choice.root.diagonal;
  Vector sizes = Vector::Ones(deviations.size() + 1);
  Index first = fit.fields().size();
  sizes.head(first).setConstant(fit.fields().family().usual_amplitude);
  for (const UncertainInput& input : fit.iterate().inputs()) {
    sizes.segment(first, input.prior.size()) = input.prior.typical * input.prior.mean_shape();
    first += input.prior.size();
  }
  sizes.head(first) = sizes.head(first).cwiseMax(deviations);
  return sizes;
}

}  // namespace

ErrorPaths::ErrorPaths(const WallFit& fit, const Matrix& sensitivity)
    : fit_(fit),
      sensitivity_(sensitivity, parameter_sizes(fit)),
      marginal_(sensitivity, fit.prior().choice.root),
      weights_(marginal_.whiten(marginal_.signals())),
      resolved_(weights_.squaredNorm()),
      firsts_(first_unknowns(fit.iterate().inputs())) {
  weights_ = marginal_.unwhiten(std::move(weights_));
  const double freedom = static_cast<double>(sensitivity.rows()) - resolved_;
  if (freedom >= least_freedom) {
    misfit_ = fit.iterate().residual().norm() / std::sqrt(freedom);
  }
}

ErrorPaths::Paths ErrorPaths::Paths::only(const std::vector<Index>& variables) const {
  return {of_data(Eigen::all, variables), of_parameters(Eigen::all, variables),
          of_model(Eigen::all, variables)};
}

ErrorPaths::Paths ErrorPaths::of(const std::vector<Index>& parameters, const Matrix& more) const {
  const Index count = std::ssize(parameters);
  // The parameters' gains are combinations of fewer columns, so the products are made for those.
  const BlockRow directions = marginal_.directions(parameters);
  const Index felt = directions.values.cols();
  Matrix columns(weights_.rows(), felt + more.rows());
  columns.leftCols(felt) = weights_(Eigen::all, directions.columns);
  columns.rightCols(more.rows()).noalias() =
      weights_ * marginal_.along_directions(more).transpose();
  const auto spread = [&](const Matrix& some) {
    Matrix all(some.rows(), count + more.rows());
    all.leftCols(count).noalias() = some.leftCols(felt) * directions.values.transpose();
    all.rightCols(more.rows()) = some.rightCols(more.rows());
    return all;
  };
  const DataSpace& space = fit_.iterate().space();
  Paths paths{spread(columns), spread(-sensitivity_.transposed_times(columns)),
              spread(space.model_errors().isZero(0) ? Matrix(0, columns.cols())
                                                    : space.model_part(columns))};
  for (Index j = 0; j < count; ++j) {
    paths.of_parameters(parameters[j], j) += 1;
  }
  paths.of_parameters.rightCols(more.rows()) += more.transpose();
  return paths;
}

Matrix ErrorPaths::of_input(const Paths& paths, std::size_t input, const Vector& deviations) const {
  return paths.of_parameters.middleRows(fit_.fields().size() + firsts_[input], deviations.size())
             .transpose() *
         deviations.asDiagonal();
}

std::map<std::string, Matrix> ErrorPaths::by_source(const Paths& paths) const {
  std::map<std::string, Matrix> covariances;
  const auto add = [&](const std::string& source, const Matrix& covariance) {
    if (const auto [entry, is_new] = covariances.try_emplace(source, covariance); !is_new) {
      entry->second += covariance;
    }
  };
  const Index walls = fit_.fields().size();
  add("smoothness",
      inner_products(fit_.free_root().transposed_times(paths.of_parameters.topRows(walls))));
  std::map<std::string, std::vector<Index>> unknowns;
  Vector deviations(firsts_.back());
  for (std::size_t i = 0; i < fit_.prior().inputs.size(); ++i) {
    if (const InputSize& input = fit_.prior().inputs[i]; input.size > 0) {
      deviations.segment(firsts_[i], input.deviations.size()) = input.deviations;
      append_range(unknowns[fit_.iterate().inputs()[i].source], firsts_[i],
                   input.deviations.size());
    }
  }
  for (const auto& [source, own] : unknowns) {
    add(source,
        inner_products(Vector(deviations(own)).asDiagonal() *
                       paths.of_parameters.bottomRows(deviations.size() + 1)(own, Eigen::all)));
  }
  add("discretisation", inner_products(paths.of_parameters.bottomRows(1)));

  const Matrix of_data = inner_products(paths.of_data);
  const Matrix of_model = inner_products(paths.of_model);
  add("noise", of_data - of_model);
  const double excess = misfit_ > 1 ? square(misfit_) - 1 : 0;
  if (excess > 0 || paths.of_model.rows() > 0) {
    add("misfit", of_model + excess * of_data);
  }
  for (auto& [source, covariance] : covariances) {
    covariance = covariance_root(std::move(covariance));
  }
  return covariances;
}

}  // namespace wallflux::inverse
