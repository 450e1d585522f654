#include "study/steady/model/tube_section.hpp"

#include <algorithm>

#include "study/point_finder.hpp"

namespace wallflux::study::steady {
namespace {

bool is_folded(const Setup& setup) { return setup.geometry.tube && setup.radial_axis; }

void fold(std::vector<Vec3>& points) {
  std::ranges::transform(points, points.begin(), Folding{3, true});
}

void fold_setup(Setup& setup) {
  setup.geometry.dimension = 2;
  fold(setup.output.probes.points);
  for (Surface& surface : setup.surfaces) {
    Conditions& known = surface.conditions;
    for (Prescribed* value : {&known.temperature, &known.flux, &known.heater_flux, &known.h,
                              &known.fluid_temperature, &known.surroundings_temperature}) {
      fold(value->map.points);
    }
    fold(surface.measured.temperature.points);
    fold(surface.measured.flux.points);
  }
}

}  // namespace

ForwardCase as_section(ForwardCase input) {
  if (is_folded(input)) {
    fold_setup(input);
    if (input.simulation) {
      fold(input.simulation->sensors.points);
    }
  }
  return input;
}

SteadyCase as_section(SteadyCase input) {
  if (is_folded(input)) {
    fold_setup(input);
    fold(input.sensors.points);
  }
  return input;
}

void unfold_vectors(const Setup& given, const std::vector<Vec3>& points,
                    std::vector<Vec3>& vectors) {
  for (std::size_t p = 0; is_folded(given) && p < points.size(); ++p) {
    vectors[p] = Vec3{vectors[p].x} + vectors[p].y * normalised({0, points[p].y, points[p].z});
  }
}

}  // namespace wallflux::study::steady
