#pragma once

#include "inverse/locate/filled_body.hpp"
#include "inverse/locate/passage.hpp"

namespace wallflux::inverse::locate {

/// The signal of a unit source on a lattice over all that one channel may reach. A trial place then
/// costs an interpolation.
class SignalTable {
 public:
  SignalTable(const FilledBody& body, const Passage& passage, Index rows);

  /// The signals of a channel taken as a line of sinks, whose strength is a polynomial along it,
  /// and then of its two dipoles: (rows, columns).
  Matrix columns(const mesh::Channel& channel) const;
  static constexpr Index dipoles = 2;

 private:
  std::vector<bem::Target> lay_lattice(const Passage& passage, double most_points);
  void add(const Vec3& point, double weight, Eigen::Ref<Vector> sum) const;

  Vec3 origin_;
  double spacing_ = 0;
  std::array<int, 3> counts_{};
  std::vector<int> column_of_;  ///< By point of the lattice; -1 where no channel can be.
  Matrix signals_;
  int stations_ = 1;
  Index polynomials_ = 1;
};

}  // namespace wallflux::inverse::locate
