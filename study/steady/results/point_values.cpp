#include "study/steady/results/point_values.hpp"

#include "bem/interior.hpp"
#include "study/steady/results/volume_values.hpp"

namespace wallflux::study::steady {
namespace {

void put(Banded& all, const std::vector<std::size_t>& rows, const Banded& some) {
  if (some.has_bands()) {
    all.low.resize(all.value.size(), missing);
    all.high.resize(all.value.size(), missing);
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    all.value[rows[k]] = some.value[k];
    if (some.has_bands()) {
      all.low[rows[k]] = some.low[k];
      all.high[rows[k]] = some.high[k];
    }
  }
}

void add_volume_values(const Solution& solution, const std::vector<Vec3>& points,
                       const std::vector<Placement>& places, PointValues& result) {
  const auto inside = VolumeValues(solution).at(points);
  for (std::size_t p = 0; p < points.size(); ++p) {
    const Placement& place = places[p];
    if (place.kind == Placement::Kind::inside) {
      std::tie(result.values.temperature.value[p], result.flux_vector[p]) = inside[p];
    } else if (place.kind != Placement::Kind::outside) {
      // The flux through a surface is known better than the gradient there.
      const Vec3 normal =
          solution.part.boundary().patches()[place.nearest.element].normal(place.nearest.at);
      const Vec3& flux = inside[p].second;
      result.flux_vector[p] = flux + (result.values.flux.value[p] - dot(flux, normal)) * normal;
    }
  }
}

}  // namespace

PointValues values_at(const Solution& solution, const std::vector<Vec3>& points,
                      const std::vector<Placement>& places) {
  using Kind = Placement::Kind;
  const Banded none{std::vector(points.size(), missing)};
  PointValues result{{none, none, none},
                     std::vector(points.size(), Vec3{missing, missing, missing})};
  for (const Kind kind : {Kind::on_surface, Kind::on_wall}) {
    const SurfaceValues& values = kind == Kind::on_wall ? solution.walls : solution.outer;
    std::vector<std::size_t> rows;
    std::vector<Stencil> stencils;
    for (std::size_t p = 0; p < points.size(); ++p) {
      if (places[p].kind == kind) {
        rows.push_back(p);
        values.add_place(stencils.emplace_back(), places[p].nearest);
      }
    }
    const SurfaceValues::Sampled sampled = values.sample(stencils);
    put(result.values.temperature, rows, with_bands(sampled.temperature));
    put(result.values.flux, rows, with_bands(sampled.flux));
    put(result.values.coefficient, rows, with_bands(sampled.coefficient, Spread::positive));
    if (values.has_bands() && !rows.empty()) {
      const Resolved some = values.resolved(stencils);
      Banded width = none;
      put(width, rows, {some.width});
      result.resolved.width = std::move(width.value);
      for (const auto member : {&Resolved::coefficient, &Resolved::flux}) {
        if (!(some.*member).value.empty()) {
          put(result.resolved.*member = none, rows, some.*member);
        }
      }
    }
  }

  if (solution.part.problem.volume) {
    add_volume_values(solution, points, places, result);
    return result;
  }
  std::vector<std::size_t> rows;
  std::vector<bem::Target> targets;
  const inverse::SteadyEstimate& estimate = solution.estimate;
  for (std::size_t p = 0; p < points.size(); ++p) {
    const bool on_mesh = places[p].kind == Kind::on_surface ||
                         (places[p].kind == Kind::on_wall && !solution.part.filled());
    if (on_mesh && solution.part.boundary().order() == bem::Order::quadratic) {
      result.flux_vector[p] =
          estimate.flux_factor *
          bem::value_on(*estimate.problem->boundary, estimate.fields, places[p].nearest).flux;
    } else if (places[p].kind != Kind::outside) {
      rows.push_back(p);
      targets.push_back({points[p], places[p].body});
    }
  }
  const std::vector<bem::FieldValue> inside =
      bem::values_inside(*estimate.problem->boundary, estimate.sources, estimate.fields, targets);
  for (std::size_t k = 0; k < rows.size(); ++k) {
    result.flux_vector[rows[k]] = estimate.flux_factor * inside[k].flux;
    if (places[rows[k]].kind == Kind::inside) {
      result.values.temperature.value[rows[k]] =
          estimate.problem->material.temperature(inside[k].potential);
    }
  }
  return result;
}

}  // namespace wallflux::study::steady
