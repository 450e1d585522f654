#include "study/steady/results/volume_values.hpp"

#include <map>

namespace wallflux::study::steady {

VolumeValues::VolumeValues(const Solution& solution)
    : found_(*solution.estimate.problem->volume),
      drawn_(solution.part.problem.volume->mesh()),
      temperature_(inverse::interior_temperature(solution.estimate.problem->material,
                                                 solution.estimate.fields)),
      gradient_(found_.mesh(), temperature_) {}

std::vector<std::pair<double, Vec3>> VolumeValues::at(const std::vector<Vec3>& points) const {
  const auto cells = mesh::SimplexLocator::of_cells(found_.mesh());
  std::vector<std::pair<double, Vec3>> values;
  for (const Vec3& point : points) {
    const mesh::SimplexPlace place = cells.nearest(point);
    double here = 0;
    for (const auto& [node, weight] : place.weights) {
      here += weight * temperature_[node];
    }
    const fem::Material& material = found_.solid.bodies[drawn_.cell_bodies[place.element]];
    values.emplace_back(here, -material.conduct(gradient_.in_cell(place.element, place.at), here));
  }
  return values;
}

InteriorField VolumeValues::field() const {
  InteriorField field{.bodies = drawn_.bodies, .cell_bodies = drawn_.cell_bodies};
  std::map<std::pair<int, int>, int> numbers;
  for (std::size_t c = 0; c < drawn_.cells.size(); ++c) {
    const int body = drawn_.cell_bodies[c];
    for (int i = 0; i < mesh::simplex_node_count(drawn_.dimension); ++i) {
      const int node = drawn_.cells[c][i];
      const auto [entry, is_new] = numbers.try_emplace({body, node}, field.points.size());
      if (is_new) {
        field.points.push_back(drawn_.points[node]);
        field.temperature.push_back(temperature_[node]);
        field.flux_vector.push_back(
            -found_.solid.bodies[body].conduct(gradient_.at_node(body, node), temperature_[node]));
      }
      field.connectivity.push_back(entry->second);
    }
  }
  return field;
}

}  // namespace wallflux::study::steady
