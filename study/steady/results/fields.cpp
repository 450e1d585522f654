#include "study/steady/results/fields.hpp"

#include <algorithm>
#include <map>

#include "mesh/volume/volume_mesh.hpp"
#include "study/steady/results/point_values.hpp"
#include "study/steady/results/volume_values.hpp"
#include "study/steady/results/wall_sides.hpp"

namespace wallflux::study::steady {
namespace {

/// For each point of a field, the places on the elements that meet there.
using PointPlaces = std::vector<std::vector<mesh::Location>>;

/// Makes `part` of some elements of `whole`, with each surface's points its own.
PointPlaces extract(const mesh::SurfaceMesh& whole, const std::vector<int>& elements,
                    mesh::SurfaceMesh& part) {
  part = {.dimension = whole.dimension, .surfaces = whole.surfaces};
  PointPlaces places;
  std::map<std::pair<int, int>, int> numbers;
  for (const int e : elements) {
    mesh::Element& element = part.elements.emplace_back(whole.elements[e]);
    for (int i = 0; i < mesh::point_count(element.shape); ++i) {
      const auto [entry, is_new] =
          numbers.try_emplace({element.surface, element.points[i]}, std::ssize(places));
      if (is_new) {
        part.points.push_back(whole.points[element.points[i]]);
        places.emplace_back();
      }
      element.points[i] = entry->second;
      places[entry->second].push_back({e, mesh::geometry_basis(element.shape).nodes()[i]});
    }
  }
  return places;
}

std::vector<Stencil> averages_at(const PointPlaces& places, const SurfaceValues& values) {
  std::vector<Stencil> stencils(places.size());
  for (std::size_t p = 0; p < places.size(); ++p) {
    for (const mesh::Location& place : places[p]) {
      values.add_place(stencils[p], place, 1.0 / static_cast<double>(places[p].size()));
    }
  }
  return stencils;
}

void add_residuals(SurfaceField& field, const PointPlaces& places, const Solution& solution) {
  const std::vector<inverse::MeasuredSurface>& all = solution.estimate.problem->measured;
  field.temperature_residual.assign(places.size(), missing);
  field.flux_residual.assign(places.size(), missing);
  for (std::size_t p = 0; p < places.size(); ++p) {
    const auto& [element, at, gap] = places[p].front();
    const auto found =
        std::ranges::find(all, solution.part.boundary().mesh().elements[element].surface,
                          &inverse::MeasuredSurface::surface);
    if (found == all.end()) {
      continue;
    }
    const inverse::MeasuredSurface& measured = *found;
    field.temperature_residual[p] =
        (*measured.temperature.fit)(element, at) - field.values.temperature.value[p];
    if (measured.flux) {
      field.flux_residual[p] = (*measured.flux->fit)(element, at) - field.values.flux.value[p];
    }
  }
}

std::vector<double> data_share(const inverse::Combined& flux) {
  const Vector& noise = flux.variances.at("noise");
  const Vector share = noise.cwiseQuotient(noise + flux.variances.at("smoothness"));
  return {share.begin(), share.end()};
}

std::vector<double> arc_lengths(const PointPlaces& points, const bem::Boundary& boundary,
                                const Setup& setup) {
  std::map<int, std::pair<double, double>> ends;  // by element
  for (int surface = 0; surface < std::ssize(boundary.mesh().surfaces); ++surface) {
    for (const mesh::Curve& curve : mesh::curves_of(boundary.mesh(), boundary.patches(),
                                                    mesh::elements_of(boundary.mesh(), surface))) {
      const double origin = runs_backwards(boundary, curve, setup) ? curve.length() : 0;
      for (std::size_t k = 0; k < curve.elements.size(); ++k) {
        ends[curve.elements[k]] = {std::abs(curve.starts[k] - origin),
                                   std::abs(curve.starts[k + 1] - origin)};
      }
    }
  }
  std::vector<double> lengths;
  for (const std::vector<mesh::Location>& places : points) {
    const auto [from, to] = ends.at(places.front().element);
    lengths.push_back(std::lerp(from, to, (1 + places.front().at.u) / 2));
  }
  return lengths;
}

std::optional<SurfaceField> surface_field(const Solution& solution, const Setup& setup,
                                          bool of_walls) {
  const bool inverse = !solution.part.hidden.empty();
  const SurfaceValues& values = of_walls && inverse ? solution.walls : solution.outer;
  std::vector<int> elements;
  for (const Surface& surface : setup.surfaces) {
    if ((inverse ? surface.is_hidden() : setup.is_wall(surface)) == of_walls) {
      const std::vector<int> own =
          mesh::elements_of(values.boundary().mesh(), solution.of(surface).second);
      elements.insert(elements.end(), own.begin(), own.end());
    }
  }
  if (elements.empty()) {
    return std::nullopt;
  }
  SurfaceField field;
  const PointPlaces places = extract(values.boundary().mesh(), elements, field.mesh);
  const std::vector<Stencil> stencils = averages_at(places, values);
  const SurfaceValues::Sampled sampled = values.sample(stencils);
  field.values = {with_bands(sampled.temperature), with_bands(sampled.flux)};
  if (!sampled.coefficient.value.array().isNaN().all()) {
    field.values.coefficient = with_bands(sampled.coefficient, Spread::positive);
  }
  if (inverse && !of_walls) {
    add_residuals(field, places, solution);
  }
  if (values.has_bands()) {
    field.data_share = data_share(sampled.flux);
    field.resolved = values.resolved(stencils);
  }
  if (setup.geometry.dimension == 2) {
    field.arc_length = arc_lengths(places, values.boundary(), setup);
  }
  return field;
}

InteriorField interior_field(const Solution& solution, const Setup& setup) {
  const mesh::VolumeMesh volume = mesh::make_volume_mesh(setup.geometry, {setup.mesh.refinement});
  const std::vector<Placement> places = place_points(solution.part, setup, volume.points);
  PointValues found = values_at(solution, volume.points, places);
  InteriorField field{.points = volume.points,
                      .temperature = std::move(found.values.temperature.value),
                      .flux_vector = std::move(found.flux_vector)};
  for (const mesh::SimplexNodes& cell : volume.cells) {
    const std::span nodes(cell.begin(), mesh::simplex_node_count(volume.dimension));
    if (std::ranges::none_of(nodes,
                             [&](int p) { return places[p].kind == Placement::Kind::outside; })) {
      field.connectivity.insert(field.connectivity.end(), nodes.begin(), nodes.end());
    }
  }
  return field;
}

}  // namespace

void add_fields(const Solution& solution, const Setup& setup, PartOutcome& outcome) {
  outcome.outer_field = surface_field(solution, setup, false);
  outcome.wall_field = surface_field(solution, setup, true);
  const auto& volume = solution.part.problem.volume;
  if (setup.output.interior_field || (volume && volume->mesh().bodies.size() > 1)) {
    const Timed timed(outcome.timing, "interior");
    outcome.interior = volume ? VolumeValues(solution).field() : interior_field(solution, setup);
  }
}

}  // namespace wallflux::study::steady
