#include "inverse/optimise/active_set.hpp"

#include <cblas.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

namespace wallflux::inverse::optimise {
namespace {

/// The unknowns in an order that puts the free ones first, and the triangle for that order.
class ActiveSet {
 public:
  explicit ActiveSet(const Reduced& problem)
      : problem_(problem),
        n_(problem.lower.size()),
        free_(n_),
        order_(n_),
        r_(problem.squares.r),
        c_(problem.squares.c),
        x_(problem.clamp(Vector::Zero(n_))) {
    std::iota(order_.begin(), order_.end(), 0);
  }

  /// Walks towards the minimum over the free unknowns, and holds the first that meets a bound.
  /// Returns whether the minimum was reached.
  bool advance() {
    Vector goal = residual_of_held(0, free_);
    cblas_dtrsv(CblasRowMajor, CblasUpper, CblasNoTrans, CblasNonUnit, static_cast<int>(free_),
                r_.data(), static_cast<int>(n_), goal.data(), 1);
    double fraction = 1;
    Index blocked = -1;
    for (Index j = 0; j < free_; ++j) {
      const double allowed = clamp(j, goal[j]);
      if (allowed != goal[j] && (allowed - x_[j]) / (goal[j] - x_[j]) <= fraction) {
        fraction = (allowed - x_[j]) / (goal[j] - x_[j]);
        blocked = j;
      }
    }
    for (Index j = 0; j < free_; ++j) {
      const bool arrives = blocked < 0 || j == blocked;
      x_[j] = clamp(j, arrives ? goal[j] : x_[j] + fraction * (goal[j] - x_[j]));
    }
    if (blocked >= 0) {
      move(blocked, --free_);
    }
    return blocked < 0;
  }

  /// Frees the held unknown that would lower the objective most. Returns whether there is one.
  bool release() {
    const Index held = n_ - free_;
    const Vector residual = residual_of_held(free_, held);
    Vector pull = Vector::Zero(held);
    Vector length_squared = Vector::Zero(held);
    for (Index i = 0; i < held; ++i) {
      const auto row = r_.row(free_ + i).tail(held - i).transpose();
      pull.tail(held - i) += residual[i] * row;
      length_squared.tail(held - i) += row.cwiseAbs2();
    }
    double best = 4 * std::numeric_limits<double>::epsilon() * (c_.norm() + x_.norm());
    Index chosen = -1;
    for (Index j = free_; j < n_; ++j) {
      const double inwards = x_[j] == problem_.lower[order_[j]] ? 1 : -1;
      const double gain = inwards * pull[j - free_] / std::sqrt(length_squared[j - free_]);
      if (gain > best) {
        best = gain;
        chosen = j;
      }
    }
    if (chosen >= 0) {
      move(chosen, free_++);
    }
    return chosen >= 0;
  }

  Vector solution() const {
    Vector x(n_);
    for (Index j = 0; j < n_; ++j) {
      x[order_[j]] = x_[j];
    }
    return x;
  }

 private:
  double clamp(Index j, double value) const {
    return std::clamp(value, problem_.lower[order_[j]], problem_.upper[order_[j]]);
  }

  /// Rows of c - r x, counting only the held unknowns.
  Vector residual_of_held(Index first, Index count) const {
    Vector residual = c_.segment(first, count);
    for (Index i = 0; i < count; ++i) {
      const Index columns = n_ - std::max(free_, first + i);
      residual[i] -= r_.row(first + i).tail(columns).dot(x_.tail(columns));
    }
    return residual;
  }

  /// Moves an unknown to another place in the order and restores the triangle.
  void move(Index from, Index to) {
    const Index low = std::min(from, to);
    const Index high = std::max(from, to);
    const auto shift = [&](auto* values) {
      std::rotate(values + low, values + (from < to ? low + 1 : high), values + high + 1);
    };
    shift(order_.data());
    shift(x_.data());
    for (Index i = 0; i <= high; ++i) {
      shift(&r_(i, 0));
    }
    for (Index i = from; i < to; ++i) {
      eliminate(i + 1, i);
    }
    for (Index i = from; i > to; --i) {
      eliminate(i, to);
    }
  }

  /// Zeroes one entry by rotating its row with the row above.
  void eliminate(Index row, Index column) {
    const double length = std::hypot(r_(row - 1, column), r_(row, column));
    if (length > 0) {
      const double cosine = r_(row - 1, column) / length;
      const double sine = r_(row, column) / length;
      cblas_drot(static_cast<int>(n_ - column), &r_(row - 1, column), 1, &r_(row, column), 1,
                 cosine, sine);
      cblas_drot(1, &c_[row - 1], 1, &c_[row], 1, cosine, sine);
      r_(row, column) = 0;
    }
  }

  const Reduced& problem_;
  Index n_;
  Index free_;
  std::vector<Index> order_;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> r_;
  Vector c_;
  Vector x_;
};

}  // namespace

Vector exact_minimiser(const Reduced& problem) {
  ActiveSet set(problem);
  for (Index change = 0; change < 1000 + 100 * problem.lower.size(); ++change) {
    if (set.advance() && !set.release()) {
      return set.solution();
    }
  }
  throw std::domain_error("the bounded least-squares solver did not settle on an active set");
}

}  // namespace wallflux::inverse::optimise
