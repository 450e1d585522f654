#pragma once

#include <functional>
#include <span>

#include "inverse/steady/observations.hpp"
#include "inverse/steady/wall_pieces.hpp"

namespace wallflux::inverse {

/// Where the cause of a solution sits.
struct Home {
  static constexpr int everywhere = -1;
  static constexpr int nowhere = -2;  ///< The solution is zero.

  int zone = everywhere;
  /// It moves net heat, so it must be followed much farther than other causes.
  bool carries_far = false;
};

/// The part of the boundary that is nearest to each zone, and how far each zone is felt.
///
/// In a cooled panel a disturbance dies out within a few pitches. So the causes in zones that are
/// far apart go into one right-hand side, and each territory takes the solution for that of the
/// zone which it feels most. The number of solves then does not grow with the panel.
class Territories {
 public:
  /// For causes that move no net heat, which are felt less far than the zone's uniform flux. It
  /// bounds an error of the Jacobian alone: the residuals come from whole solutions.
  static constexpr double usual_tolerance = 0.05;

  /// One territory for all.
  Territories() = default;
  /// Gives the potential at the nodes for a uniform flux on each of some zones.
  using Potentials = std::function<Matrix(const Matrix& weights)>;
  Territories(const SteadyProblem& problem, const WallPieces& walls, const Potentials& potentials);

  /// The observed rows in each territory.
  std::vector<std::vector<Index>> rows_of(const Observations& observations) const;

  /// One right-hand side.
  struct Slot {
    std::vector<Index> columns;  ///< The causes that it holds.
    std::vector<Index> seen;     ///< By territory: the cause that is felt there, or -1.
  };
  /// Causes share a slot if no territory feels more than one of their zones by over `tolerance`
  /// times what that zone's own does.
  std::vector<Slot> slots_for(const std::vector<Home>& homes, double tolerance) const;

  /// Calls `solve` for a few slots at a time, on all threads, with their weights: (causes, slots).
  using BatchSolve = std::function<void(std::span<const Slot>, const Matrix& weights)>;
  void in_batches(const std::vector<Slot>& slots, Index causes, const BatchSolve& solve) const;

 private:
  void find_influences(const std::vector<Slot>& slots, const Potentials& potentials);
  /// Appends the slots for the causes that are at home in each zone.
  void add_slots(const std::vector<std::vector<Index>>& at_home, double tolerance,
                 std::vector<Slot>& slots) const;
  /// Sets of zones that may share a slot.
  std::vector<std::vector<int>> colours(double tolerance) const;

  long slots_at_once_ = 1;
  std::vector<int> of_node_;
  std::vector<int> of_sensor_;
  Matrix influence_ = Matrix::Ones(1, 1);  ///< (territories, zones)
};

}  // namespace wallflux::inverse
