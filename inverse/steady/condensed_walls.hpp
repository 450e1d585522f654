#pragma once

#include "inverse/steady/response_model.hpp"

namespace wallflux::inverse {

/// The few patterns in which the rest of a panel is felt on one zone's walls. A lone zone has none.
struct Incoming {
  Matrix potential;  ///< (wall rows, patterns)
  Matrix flux;
  /// From the values of Trace::far to the amounts of the patterns.
  Matrix projector;
  BlockRow of_generators;  ///< Those amounts.

  Index size() const { return potential.cols(); }
};

/// What the generators do at the readings and on the walls.
struct Generated {
  std::shared_ptr<const Traces> traces;
  std::vector<Incoming> incoming;  ///< One for each zone.

  Generated(const ResponseModel& model, const Observations& observations);
};

/// The walls' laws, linearised and condensed onto the shapes. The imbalance of a solution is the
/// projection of its flux less `slopes` times its potential, and A gives that of the generators.
///
/// Zone by zone, A a = A_z a_z + X_z g_z, where g_z = C_z a are the amounts of the incoming
/// patterns. By Woodbury's identity only the system for g is dense over the panel.
class CondensedWalls {
 public:
  /// The first two must outlive it.
  CondensedWalls(const ResponseModel& model, const Generated& generated, Vector slopes);

  const Vector& slopes() const { return slopes_; }
  /// On a zone's shapes, for values on its rows.
  Matrix imbalance(std::size_t zone, const Eigen::Ref<const Matrix>& potential,
                   const Eigen::Ref<const Matrix>& flux) const;
  Matrix imbalance(const Response& response) const;
  /// For the causes of a trace that are at home in the zone, and for the others.
  BlockRow near_imbalance(std::size_t zone, const Trace& trace) const;
  BlockRow far_imbalance(std::size_t zone, const Trace& trace) const;

  /// A^-1 wanted, and left A^-1.
  Matrix solve(const Matrix& wanted) const;
  Matrix solve_after(Matrix left) const;
  /// A_z^-1, and A_z^-1 X_z.
  const Matrix& own_inverse(std::size_t zone) const { return inverses_[zone]; }
  const Matrix& by_incoming(std::size_t zone) const { return by_incoming_[zone]; }

 private:
  const ResponseModel& model_;
  const std::vector<Incoming>& incoming_;
  Vector slopes_;
  std::vector<Matrix> inverses_;
  std::vector<Matrix> by_incoming_;
  std::vector<Index> firsts_{0};  ///< Of each zone's patterns, and then their number.
  Lu coupling_;                   ///< I + C A_z^-1 X
};

}  // namespace wallflux::inverse
