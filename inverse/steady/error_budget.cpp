#include "inverse/steady/error_budget.hpp"

#include <algorithm>

namespace wallflux::inverse {
namespace {

const char* source_name(Nuisance::Kind kind) {
  constexpr std::array names{"conductivity", "fluid_temperature", "convection", "offset"};
  return names[static_cast<int>(kind)];
}

}  // namespace

std::map<std::string, Matrix> error_budget(const State& state, const Matrix& sensitivity,
                                           const Matrix& prior_root, const Matrix& gain,
                                           double misfit) {
  const Index fitted = gain.rows();
  const Index of_walls = fitted - std::ssize(state.nuisances());
  std::map<std::string, Matrix> errors;
  const auto add = [&](const std::string& source, const Matrix& columns) {
    Matrix& all = errors[source];
    all.conservativeResizeLike(Matrix::Zero(fitted + 2, all.cols() + columns.cols()));
    all.topRightCorner(columns.rows(), columns.cols()) = columns;
  };

  Matrix missed = Matrix::Identity(fitted + 1, fitted + 1);
  missed.topRows(fitted) -= gain * sensitivity;
  add("smoothness", missed.leftCols(of_walls) * prior_root.topLeftCorner(of_walls, of_walls));
  for (Index k = 0; k < fitted - of_walls; ++k) {
    const Nuisance& nuisance = state.nuisances()[k];
    add(source_name(nuisance.kind), nuisance.deviation * missed.col(of_walls + k));
  }
  add("discretisation", missed.col(fitted));
  if (std::ranges::any_of(state.problem().walls, [](const HiddenWall& w) {
        return w.fluid_temperature_uncertainty > 0;
      })) {
    add("fluid_temperature", Vector::Unit(fitted + 2, fitted + 1));
  }

  const SymmetricEigen shares = symmetric_eigen(state.space().model_covariance());
  const Eigen::ArrayXd of_model = shares.values.array().max(0.0).min(1.0);
  const Matrix rotated = gain * shares.vectors;
  add("noise", rotated * (1 - of_model).sqrt().matrix().asDiagonal());
  const double excess = misfit > 1 ? square(misfit) - 1 : 0;
  if (excess > 0 || of_model.maxCoeff() > 0) {
    add("misfit", rotated * (of_model + excess).sqrt().matrix().asDiagonal());
  }
  return errors;
}

}  // namespace wallflux::inverse
