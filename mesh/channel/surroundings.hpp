#pragma once

#include <memory>

#include "mesh/channel/bore.hpp"
#include "mesh/search/surface_locator.hpp"

namespace wallflux::mesh {

Foot foot_at(const std::vector<Patch>& patches, const Location& place);

/// The faces of the body round one channel: those that hold its two ends, and all the others, which
/// it must not break through. Copies are cheap.
class Surroundings {
 public:
  /// The surface of the channel's name and those of `walls` count as no faces.
  Surroundings(const SurfaceMesh& mesh, const Channel& channel,
               const std::vector<Channel>& walls = {});

  int body() const;
  /// Empty in 2D.
  FootFinder ends() const;

  struct Depth {
    double value = infinity;  ///< m; negative outside the body.
    Vec3 foot;
    int surface = 0;
  };
  /// Of a point below the nearest face that holds no end.
  Depth depth(const Vec3& point) const;

 private:
  struct Faces;
  std::shared_ptr<const Faces> faces_;
};

}  // namespace wallflux::mesh
