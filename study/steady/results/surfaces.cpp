#include "study/steady/results/surfaces.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mesh/geometry/plate_sides.hpp"
#include "study/steady/results/wall_sides.hpp"

namespace wallflux::study::steady {
namespace {

/// The rows of a surface's totals.
constexpr Index integral_row = 0;
constexpr Index mean_row = 1;

Stencil divided(Stencil stencil, double divisor) {
  for (auto& [row, weight] : stencil) {
    weight /= divisor;
  }
  return stencil;
}

BandedValue value_in_row(const inverse::Combined& combined, Index row,
                         Spread spread = Spread::even) {
  Budget budget;
  for (const auto& [source, variance] : combined.variances) {
    budget.push_back({source, std::sqrt(variance[row])});
  }
  return banded(combined.value[row], std::move(budget), spread);
}

double deviation_of(const BandedValue& quantity) {
  return quantity.budget.empty() ? missing : total_deviation(quantity.budget);
}

WallBudget budget_of(const SurfaceValues& values, bool has_h, const Stencil& mean,
                     const SurfaceValues::Sampled& totals) {
  std::vector<Stencil> nodes;
  std::vector<double> weights;
  // A few hundred nodes give the rms well enough.
  for (std::size_t i = 0; i < mean.size(); i += 1 + 2 * (mean.size() / 400)) {
    nodes.push_back({{mean[i].first, 1}});
    weights.push_back(mean[i].second);
  }
  const inverse::WallEstimate& wall = values.values();
  const inverse::Combined local = combine(wall, has_h ? wall.coefficient : wall.flux, nodes);
  const inverse::Combined& overall = has_h ? totals.coefficient : totals.flux;
  const auto shares = Vector::Map(weights.data(), std::ssize(weights));
  const double percent = 100 * band_factor / std::abs(overall.value[mean_row]);
  WallBudget budget{has_h};
  for (const auto& [source, variance] : local.variances) {
    const double deviation = std::sqrt(shares.dot(variance) / shares.sum());
    budget.local.push_back({source, deviation});
    budget.local_percent.push_back(percent * deviation);
    budget.mean_percent.push_back(percent * std::sqrt(overall.variances.at(source)[mean_row]));
  }
  return budget;
}

double median_resolution(const SurfaceValues& values, Stencil mean) {
  const Vector& widths = values.values().resolution;
  std::ranges::sort(mean, {}, [&](const auto& term) { return widths[term.first]; });
  double share = 0;
  const auto middle =
      std::ranges::find_if(mean, [&](const auto& term) { return (share += term.second) >= 0.5; });
  return std::isfinite(widths[middle->first]) ? widths[middle->first] : missing;
}

/// The share by which the mesh of a 3D hole misses its true area, as at the rounded corners of a
/// shallow fan. The solver cannot see that error.
double shape_error(const Setup& setup, const std::string& name, double meshed_area) {
  const auto hole = std::ranges::find(setup.geometry.holes, name, &mesh::Hole::name);
  if (hole == setup.geometry.holes.end() || setup.geometry.dimension != 3) {
    return 0;
  }
  mesh::SurfaceMesh wall;
  mesh::add_duct_wall(wall, mesh::duct_of(*setup.geometry.plate, *hole, 3 * setup.mesh.refinement),
                      0, 0);
  double area = 0;
  for (const mesh::Patch& patch : mesh::patches_of(wall)) {
    area += patch.area();
  }
  return meshed_area / area / mesh::modelled_share(setup.geometry, *hole) - 1;
}

/// What the mesh and the method add to the variance of a wall's mean h, as a share of it squared.
double common_variance(const SurfaceValues& values, const Setup& setup, const Surface& surface,
                       const Stencil& mean) {
  double common = 0;
  for (const auto& [row, weight] : values.values().common_error.size() > 0 ? mean : Stencil()) {
    common += weight * values.values().common_error[row];
  }
  double area = 0;
  for (const auto& [row, weight] : mean) {
    area += values.boundary().nodes()[values.values().nodes[row]].area;
  }
  // A wall that is too small needs more h for its heat, and leaves too much solid round it.
  return square(common) + 2 * square(shape_error(setup, surface.name, area));
}

void warn_of_negative_h(const SurfaceValues& values, const Surface& surface, const Stencil& mean,
                        std::vector<std::string>& warnings) {
  double share = 0;
  for (const auto& [row, weight] : mean) {
    const double h = values.values().coefficient.value[row];
    share += std::isfinite(h) && h >= 0 ? 0 : weight;
  }
  if (share > 0.02) {
    warnings.push_back(fmt::format(
        "h is negative or undefined on {:.0f}% of \"{}\", where heat would flow from cold to hot; "
        "check its fluid_temperature and that no "
        "Celsius is read as kelvin, and do not trust h there",
        100 * share, surface.name));
  }
}

FilmOutcome film_of(const SurfaceValues& values, const Surface& surface, const Stencil& integral,
                    std::vector<std::string>& warnings) {
  if (surface.is_measured()) {
    return analyse_film(surface.name, surface.measured.temperature, {}, *surface.film, warnings);
  }
  Samples computed;
  std::vector<double> areas;
  for (const auto& [row, area] : integral) {
    computed.points.push_back(values.boundary().nodes()[values.values().nodes[row]].point);
    computed.values.push_back(values.values().temperature.value[row]);
    areas.push_back(area);
  }
  return analyse_film(surface.name, computed, areas, *surface.film, warnings);
}

}  // namespace

SurfaceOutcome surface_outcome(const Solution& solution, const Setup& setup, const Surface& surface,
                               double imbalance, std::vector<std::string>& warnings) {
  const auto [values, index] = solution.of(surface);
  const Prescribed& fluid = surface.conditions.fluid();
  SurfaceOutcome outcome{surface.name, surface.is_hidden()};
  const Stencil integral = values.integral(index);
  for (const auto& [row, weight] : integral) {
    outcome.area += weight;
  }
  const Stencil mean = divided(integral, outcome.area);
  SurfaceValues::Sampled totals = values.sample({integral, mean});
  if (const inverse::WallEstimate& all = values.values(); all.heat) {
    totals.flux = combine(all, *all.heat, {integral, mean});
  }
  if (values.has_bands()) {
    for (inverse::Combined* total : {&totals.flux, &totals.coefficient}) {
      total->variances["discretisation"] += (imbalance * total->value).cwiseAbs2();
    }
    totals.coefficient.variances["discretisation"] +=
        common_variance(values, setup, surface, mean) * totals.coefficient.value.cwiseAbs2();
    outcome.budget = budget_of(values, static_cast<bool>(fluid), mean, totals);
  }
  outcome.mean_temperature = totals.temperature.value[mean_row];
  outcome.heat_rate = value_in_row(totals.flux, integral_row);
  outcome.mean_h = value_in_row(totals.coefficient, mean_row, Spread::positive);
  if (values.has_bands()) {
    outcome.resolution = median_resolution(values, mean);
    // A band wider than the value itself says nothing that a handbook would not.
    outcome.undecided = band_factor * deviation_of(outcome.mean_h) > outcome.mean_h.value;
  }
  if (surface.is_hidden() && fluid) {
    warn_of_negative_h(values, surface, mean, warnings);
  }
  if (surface.film) {
    outcome.film = film_of(values, surface, integral, warnings);
  }
  if (setup.is_wall(surface) || surface.conditions.coolant) {
    // The coolant takes the heat of the whole hole.
    const auto hole = std::ranges::find(setup.geometry.holes, surface.name, &mesh::Hole::name);
    const double share =
        hole == setup.geometry.holes.end() ? 1 : mesh::modelled_share(setup.geometry, *hole);
    outcome.wall =
        analyse_wall({surface.name, wall_sides(solution, surface, setup), fluid.number(),
                      outcome.heat_rate.value / share, deviation_of(outcome.heat_rate) / share,
                      outcome.mean_h.value, deviation_of(outcome.mean_h), outcome.mean_temperature},
                     steady_coolant(surface.conditions, passage_of(setup.geometry, surface.name)),
                     setup.output.lines, warnings);
  }
  return outcome;
}

}  // namespace wallflux::study::steady
