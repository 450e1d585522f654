#pragma once

#include "inverse/locate/multipoles.hpp"

namespace wallflux::inverse::locate {

/// The signal of channels in given places, whose sources are such that each wall meets its own
/// condition, q = h (T - fluid temperature). That fixes the dipole which would pass for a shift.
///
/// Each wall has a level t, with hR/k = t / (1 - t), which runs from a blocked channel at 0 to an
/// isothermal one at 1; without a fluid temperature t is qR/k in K. A wall in 3D that is not
/// uniform adds the slope and the curvature of that value along it.
class WalledModel {
 public:
  WalledModel(const FilledBody& body, Layout layout);

  const Layout& layout() const { return layout_; }
  static Index wall_parameters(const Passage& passage);
  /// The h or the flux of a channel at a level.
  double value_at(std::size_t channel, double level) const;

  /// Meets the walls' conditions for these parameters, channel by channel, and gives the signal.
  Vector predict(const Vector& walls);

  /// At the last prediction: the signal of one channel's sources, and the derivatives of the whole
  /// by the walls' parameters, by all moves, and by the inputs' errors.
  Vector signal_of(std::size_t channel) const;
  Matrix by_walls() const;
  Matrix by_moves() const;
  Matrix by_inputs() const;

 private:
  struct Part {
    Multipoles poles;
    WallLayers layers;
    Index first_mode = 0;
    Index first_point = 0;

    auto points() const { return Eigen::seqN(first_point, poles.tests.rows()); }
    auto modes() const { return Eigen::seqN(first_mode, poles.modes()); }
  };

  WallValues at_walls(const bem::Fields& fields) const;
  Matrix touched_by(std::size_t channel, const Multipoles& poles, const bem::Fields& whole) const;
  /// The flux that the laws ask at the wall points, and its derivative by the potential.
  Vector outflow(const Vector& walls, Vector* slopes = nullptr) const;
  /// The signal of the change of the sources that makes up for a change of the walls' values.
  Matrix compensated(const WallValues& change) const;

  const FilledBody& body_;
  Layout layout_;
  std::vector<Part> parts_;
  Matrix signals_;  ///< (combinations, modes)
  Matrix tests_;    ///< (wall points, modes)
  bem::Fields fields_;
  WallValues of_modes_;
  WallValues of_solid_;

  Vector walls_;
  Vector amplitudes_;
  Vector potential_;
  Vector slopes_;
  Matrix stiffness_;  ///< The derivative of the weighted conditions by the amplitudes.
};

}  // namespace wallflux::inverse::locate
