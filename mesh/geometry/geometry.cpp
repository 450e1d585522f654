#include "mesh/geometry/geometry.hpp"

#include <algorithm>

namespace wallflux::mesh {

bool Geometry::is_periodic(const std::string& surface) const {
  return std::ranges::any_of(periodic, [&](const PeriodicPair& pair) {
    return pair.first == surface || pair.second == surface;
  });
}

double Geometry::thickness() const {
  return tube ? (tube->outer_diameter - tube->inner_diameter) / 2
              : plate->max[dimension - 1] - plate->min[dimension - 1];
}

std::vector<Layer> Geometry::all_layers() const {
  std::vector<Layer> all = layers;
  double rest = thickness();
  for (const Layer& layer : layers) {
    rest -= layer.thickness;
  }
  if (rest > layer_rounding * thickness()) {
    all.push_back({layers.empty() ? whole_part : substrate, rest});
  }
  return all;
}

}  // namespace wallflux::mesh
