#include "study/steady/setup.hpp"

#include <algorithm>

namespace wallflux::study::steady {

const Surface* Setup::find(const std::string& name) const {
  const auto found = std::ranges::find(surfaces, name, &Surface::name);
  return found == surfaces.end() ? nullptr : &*found;
}

Origin Setup::origin_of(const Surface& surface) const {
  return origin.section("surface").section(surface.key());
}

bool Setup::is_wall(const Surface& surface) const {
  return surface.is_hidden() || (geometry.tube && surface.name == "inner") ||
         std::ranges::count(geometry.holes, surface.name, &mesh::Hole::name) > 0 ||
         std::ranges::count(geometry.channels, surface.name, &mesh::Channel::name) > 0;
}

}  // namespace wallflux::study::steady
