#include "inverse/common/local_columns.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// Of the noise. The entries below it that are dropped from a column add up to far less than noise.
constexpr double faint_signal = 0.01;
constexpr Index least_local_rows = 1000;
/// A column is local if it is felt in less than this share of the rows.
constexpr double local_share = 0.2;
/// Neighbouring columns are felt in much the same rows, and go together.
constexpr Index group_columns = 32;

}  // namespace

LocalColumns::LocalColumns(const Eigen::Ref<const Matrix>& all, const Vector& sizes)
    : rows_(all.rows()), columns_(all.cols()) {
  const auto felt_in = [&](Index j) { return sizes[j] * all.col(j).array().abs() > faint_signal; };
  for (Index j = 0; j < columns_; ++j) {
    if (rows_ < least_local_rows ||
        static_cast<double>(felt_in(j).count()) > local_share * static_cast<double>(rows_)) {
      wide_.columns.push_back(j);
      continue;
    }
    if (groups_.empty() || std::ssize(groups_.back().columns) == group_columns) {
      groups_.emplace_back();
    }
    groups_.back().columns.push_back(j);
  }
  wide_.values = all(Eigen::all, wide_.columns);
  parallel_for(std::ssize(groups_), [&](long g) {
    Group& group = groups_[g];
    Eigen::RowVectorXd felt = Eigen::RowVectorXd::Zero(rows_);
    for (const Index j : group.columns) {
      felt += felt_in(j).cast<double>().matrix().transpose();
    }
    group.rows = filled_columns(felt);
    group.values = all(group.rows, group.columns);
  });
}

Matrix LocalColumns::transposed_times(const Matrix& x) const {
  Matrix product(columns_, x.cols());
  product(wide_.columns, Eigen::all) = Matrix(wide_.values.transpose() * x);
  const Matrix by_rows = groups_.empty() ? Matrix() : x.transpose();
  parallel_for(std::ssize(groups_), [&](long g) {
    const auto& [rows, columns, values] = groups_[g];
    product(columns, Eigen::all) = Matrix(Matrix(by_rows(Eigen::all, rows)) * values).transpose();
  });
  return product;
}

Matrix LocalColumns::root_of_identity_plus() const {
  if (groups_.empty() || !is_safe_to_square(wide_.values) ||
      std::ranges::any_of(groups_,
                          [](const Group& one) { return !is_safe_to_square(one.values); })) {
    return wallflux::root_of_identity_plus(dense());
  }
  Matrix sum = outer_products(wide_.values);
  sum.diagonal().array() += 1;
  for (const auto& [rows, columns, values] : groups_) {
    const Matrix own = outer_products(values);
    for (Index j = 0; j < own.cols(); ++j) {
      for (Index i = 0; i <= j; ++i) {
        sum(rows[i], rows[j]) += own(i, j);
      }
    }
  }
  return cholesky(std::move(sum));
}

Matrix LocalColumns::dense() const {
  Matrix all = Matrix::Zero(rows_, columns_);
  all(Eigen::all, wide_.columns) = wide_.values;
  for (const auto& [rows, columns, values] : groups_) {
    all(rows, columns) = values;
  }
  return all;
}

}  // namespace wallflux::inverse
