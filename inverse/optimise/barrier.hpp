#pragma once

#include <vector>

#include "inverse/optimise/reduced.hpp"

namespace wallflux::inverse::optimise {

/// Keeps a search strictly inside its bounds with the penalty -mu sum(ln slack), whose weight mu
/// falls towards zero. About the present point the penalty is a set of springs, so an epoch of the
/// search is again a sum of squares that QR can whiten. A spring's stiffness is multiplier / slack,
/// as in primal-dual interior-point methods (Wright 1997). Without bounds it changes nothing.
class Barrier {
 public:
  explicit Barrier(const Reduced& problem);

  const Vector& point() const { return x_; }
  bool empty() const { return bounds_.empty(); }
  double weight() const { return mu_; }
  /// How much of the objective at the point is owed to the barrier.
  double cost() const;
  /// The objective with the springs, as a function of a step from the point.
  Triangle model() const;
  /// Takes as much of `step` as stays inside, and lowers the weight.
  void advance(const Vector& step);

 private:
  struct Bound {
    Index unknown;
    double inwards;  ///< 1 for a lower bound, -1 for an upper one.
    double slack;    ///< Kept apart from the point, whose rounding it may fall below.
    double multiplier;
  };

  const Reduced& problem_;
  Vector x_;
  std::vector<Bound> bounds_;
  double mu_ = 0;
};

}  // namespace wallflux::inverse::optimise
