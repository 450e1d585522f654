#pragma once

#include "cli/steady/part.hpp"

namespace wallflux::cli::steady {

/// Where a point lies in the real part, whose passages are open.
struct Placement {
  enum class Kind { outside, inside, on_surface, on_wall };
  Kind kind = Kind::outside;
  /// The nearest place: on the wall boundary if `beside_wall`, else on the boundary.
  mesh::Location nearest;
  bool beside_wall = false;
  int body = 0;
};

std::vector<Placement> place_points(const Part& part, const Keys& keys,
                                    const std::vector<Vec3>& points);

/// The same, refusing a point that lies outside the part; `key` of `section` named the table.
std::vector<Placement> place_table(const Part& part, const Keys& keys, const PointTable& table,
                                   const io::Section& section, const std::string& key);

}  // namespace wallflux::cli::steady
