#pragma once

#include <span>

#include "mesh/channel/surroundings.hpp"

namespace wallflux::mesh {

/// Where a channel may lie, as moves from its drawing, in m. Each point of the centreline has two:
/// an end along its face, and any other across the line, since a move along it changes little. A
/// sought diameter adds its change as the last.
class Leeway {
 public:
  /// Each point stays within the channel's `search`. `walls` are as for Surroundings.
  Leeway(const SurfaceMesh& mesh, Channel drawn, const std::vector<Channel>& walls = {});
  /// A straight channel whose ends stay within the region's box.
  Leeway(const SurfaceMesh& mesh, const ChannelRegion& region);

  const Channel& drawn() const { return drawn_; }
  const Surroundings& surroundings() const { return surroundings_; }
  /// The number of moves of the centreline, and of all moves.
  int shifts() const { return drawn_.search > 0 ? 2 * static_cast<int>(axes_.size()) : 0; }
  int size() const { return shifts() + (drawn_.diameter_search > 0 ? 1 : 0); }
  /// How far a move may go.
  double reach(int move) const {
    return move < shifts() ? reach_[move % 2] : drawn_.diameter_search;
  }
  /// The two directions in which a point moves.
  const std::array<Vec3, 2>& axes(std::size_t point) const { return axes_[point]; }

  Channel moved(std::span<const double> moves) const;
  /// The moves that come nearest to another channel with as many points.
  std::vector<double> moves_to(const Channel& channel) const;
  /// Pulls the moves back to within their reach times `slack`, and returns how far that was.
  double confine(std::span<double> moves, double slack = 1) const;

 private:
  Channel drawn_;
  Surroundings surroundings_;
  std::vector<std::array<Vec3, 2>> axes_;
  std::array<double, 2> reach_;
  bool is_box_ = false;
};

/// The channel through the middle of a region, whose `search` reaches all of it.
Channel middle_of(const ChannelRegion& region, int dimension);

}  // namespace wallflux::mesh
