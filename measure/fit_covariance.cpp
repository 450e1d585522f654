#include "measure/fit_covariance.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"

namespace wallflux::measure {
namespace {

using Sparse = FitCovariance::Sparse;
using Row = Eigen::Matrix<double, 1, sweep_width>;

/// The sum over a column of the matrix, of each entry times that row of `x`.
Row gathered(const Sparse& matrix, Index column, const SideBySide& x) {
  Row sum = Row::Zero();
  for (Sparse::InnerIterator entry(matrix, column); entry; ++entry) {
    sum += entry.value() * x.row(entry.row());
  }
  return sum;
}

}  // namespace

FitCovariance::FitCovariance(const Eigen::SimplicialLDLT<Sparse>& factors, const Sparse& sampler,
                             const Sparse& excess)
    : lower_(excess.rows(), excess.rows()),
      inverse_pivots_(factors.vectorD().cwiseInverse()),
      columns_(excess.rows() + 1),
      spreader_(factors.permutationP() * Sparse(sampler.transpose())),
      excess_(Sparse(factors.permutationP() * excess) * factors.permutationPinv()) {
  std::iota(columns_.begin(), columns_.end(), 0);
  lower_.setIdentity();
  lower_ = lower_ + factors.matrixL().nestedExpression();
}

Vector FitCovariance::solve(Vector x) const {
  lower_.triangularView<Eigen::Lower>().solveInPlace(x);
  x.array() *= inverse_pivots_.array();
  lower_.transpose().triangularView<Eigen::Upper>().solveInPlace(x);
  return x;
}

SideBySide FitCovariance::solve(SideBySide x) const {
  const Supernodes lower{columns_, lower_.outerIndexPtr(), lower_.outerIndexPtr(),
                         lower_.innerIndexPtr(), lower_.valuePtr()};
  sweep_forward(lower, x);
  x = inverse_pivots_.asDiagonal() * x;
  sweep_back(lower, x);
  return x;
}

Matrix FitCovariance::operator()(const Matrix& columns) const {
  if (columns.cols() == 1) {
    const Vector field = solve(Vector(spreader_ * Vector(columns)));
    return Vector(spreader_.transpose() * Vector(field + solve(Vector(excess_ * field))));
  }
  Matrix product(columns.rows(), columns.cols());
  parallel_for((columns.cols() + sweep_width - 1) / sweep_width, [&](long batch) {
    const Index first = batch * sweep_width;
    const Index count = std::min<Index>(sweep_width, columns.cols() - first);
    SideBySide field = SideBySide::Zero(lower_.rows(), sweep_width);
    Row here = Row::Zero();
    for (Index place = 0; place < columns.rows(); ++place) {
      here.head(count) = columns.row(place).segment(first, count);
      for (Sparse::InnerIterator entry(spreader_, place); entry; ++entry) {
        field.row(entry.row()) += entry.value() * here;
      }
    }
    field = solve(std::move(field));
    if (excess_.nonZeros() > 0) {
      SideBySide more(field.rows(), sweep_width);
      for (Index j = 0; j < more.rows(); ++j) {
        more.row(j) = gathered(excess_, j, field);
      }
      field += solve(std::move(more));
    }
    for (Index place = 0; place < columns.rows(); ++place) {
      product.row(place).segment(first, count) = gathered(spreader_, place, field).head(count);
    }
  });
  return product;
}

}  // namespace wallflux::measure
