#include "inverse/steady/conditions.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "inverse/steady/observations.hpp"
#include "inverse/steady/wall_pieces.hpp"

namespace wallflux::inverse {
namespace {

/// h0 extent / k: the range that the boundary elements solve well, and the value that merely holds
/// a body's temperature. Between sparse readings the temperature is a guess, so it holds less.
constexpr double least_biot = 0.01;
constexpr double greatest_biot = 500;
constexpr double holding_biot = 0.5;
constexpr double sparse_holding_biot = 0.02;

/// h0 / k, as a power of two so that a small change of noise leaves the matrix as it is.
double robin_for(const SteadyProblem& problem, const MeasuredSurface& surface, double resistance) {
  const auto& table = problem.material.conductivity().rows();
  const double conductivity = (table.front().second + table.back().second) / 2;
  const double matched =
      1 / (surface.temperature.noise / surface.flux->noise + std::abs(resistance)) / conductivity;
  const double extent = problem.boundary->extent();
  return std::exp2(
      std::round(std::log2(std::clamp(matched, least_biot / extent, greatest_biot / extent))));
}

/// The elements in a gap, where the temperature is extrapolated and h0 would magnify its error. On
/// a panel those between readings do not count, however small: h0 keeps each hole's field near it.
std::set<int> without_temperature(const SteadyProblem& problem, const measure::SurfaceFit& fit) {
  if (is_panel(problem) && !fit.is_sparse()) {
    const std::vector<int> uncovered = fit.uncovered();
    return {uncovered.begin(), uncovered.end()};
  }
  std::set<int> gaps;
  for (std::size_t slot = 0; slot < fit.elements().size(); ++slot) {
    if (fit.is_sparse() || fit.is_gap(slot)) {
      gaps.insert(fit.elements()[slot]);
    }
  }
  return gaps;
}

/// Only the first instrument on a surface gives it a condition.
bool leads(const SteadyProblem& problem, const MeasuredSurface& surface) {
  return &*std::ranges::find(problem.measured, surface.surface, &MeasuredSurface::surface) ==
         &surface;
}

void hold_floating_bodies(const SteadyProblem& problem, std::vector<bem::Condition>& conditions) {
  const bem::Boundary& boundary = *problem.boundary;
  const std::set<int> floating = bem::floating_bodies(boundary, conditions);
  for (const MeasuredSurface& surface : problem.measured) {
    const measure::SurfaceFit& fit = *surface.temperature.fit;
    const double biot = fit.is_sparse() ? sparse_holding_biot : holding_biot;
    for (std::size_t slot = 0; leads(problem, surface) && slot < fit.elements().size(); ++slot) {
      const int e = fit.elements()[slot];
      if (fit.moments()[slot].count > 0 && floating.contains(boundary.mesh().elements[e].body)) {
        std::fill_n(&conditions[boundary.first_node(e)], boundary.basis(e).size(),
                    bem::Condition{false, biot / boundary.extent()});
      }
    }
  }
}

}  // namespace

Vector solid_temperature(const SteadyProblem& problem, const MeasuredSurface& surface) {
  const std::vector<int> nodes = problem.nodes_of(surface);
  Vector temperature = at_nodes(*problem.boundary, *surface.temperature.fit);
  if (problem.laws[nodes.front()].resistance != 0) {
    const Vector flux = measured_flux(problem);
    for (Index i = 0; i < temperature.size(); ++i) {
      const bem::Law& law = problem.laws[nodes[i]];
      temperature[i] += law.resistance * (flux[nodes[i]] + law.outer_flow(temperature[i]));
    }
  }
  return temperature;
}

Vector guessed_potential(const SteadyProblem& problem) {
  // The reference is the mean of the readings.
  Vector potential = Vector::Zero(problem.boundary->size());
  for (const MeasuredSurface& surface : problem.measured) {
    if (leads(problem, surface)) {
      potential(problem.nodes_of(surface)) =
          solid_temperature(problem, surface).unaryExpr([&](double t) {
            return problem.material.potential(t);
          });
    }
  }
  return potential;
}

std::vector<bem::Condition> conditions_for(const SteadyProblem& problem) {
  const bem::Boundary& boundary = *problem.boundary;
  const Vector potential = guessed_potential(problem);
  std::vector<bem::Condition> conditions(boundary.size());
  for (int i = 0; i < boundary.size(); ++i) {
    const bem::Law& law = problem.laws[i];
    const bool linear = law.is_linear(problem.material);
    conditions[i] =
        law.condition(problem.material, linear ? 0 : problem.material.temperature(potential[i]));
  }
  for (const MeasuredSurface& surface : problem.measured) {
    if (surface.flux) {
      const std::set<int> unheld = without_temperature(problem, *surface.temperature.fit);
      for (const int node : problem.nodes_of(surface)) {
        conditions[node].robin = unheld.contains(boundary.nodes()[node].element)
                                     ? 0
                                     : robin_for(problem, surface, problem.laws[node].resistance);
      }
    }
  }
  hold_floating_bodies(problem, conditions);
  return conditions;
}

void require_held(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions) {
  if (!bem::floating_bodies(*problem.boundary, conditions).empty()) {
    throw InputError(
        "surface: with known fluxes and sensors alone, nothing holds the part's temperature; use "
        "inverse.method = \"wall\" and give the hidden wall a fluid_temperature");
  }
}

Vector imposing_coefficient(const SteadyProblem& problem,
                            const std::vector<bem::Condition>& conditions, std::size_t entry) {
  const MeasuredSurface& surface = problem.measured[entry];
  const std::vector<int> nodes = problem.nodes_of(surface);
  Vector coefficient = Vector::Zero(std::ssize(nodes));
  if (leads(problem, surface)) {
    const Vector temperature = at_nodes(*problem.boundary, *surface.temperature.fit);
    for (Index i = 0; i < coefficient.size(); ++i) {
      if (problem.laws[nodes[i]].slope(temperature[i]) == 0) {
        coefficient[i] =
            conditions[nodes[i]].robin * problem.material.conductivity()(temperature[i]);
      }
    }
  }
  return coefficient;
}

Vector flux_transmission(const SteadyProblem& problem,
                         const std::vector<bem::Condition>& conditions) {
  Vector share = Vector::Ones(problem.boundary->size());
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    const std::vector<int> nodes = problem.nodes_of(problem.measured[m]);
    share(nodes) -=
        problem.laws[nodes.front()].resistance * imposing_coefficient(problem, conditions, m);
  }
  return share;
}

Vector measured_flux(const SteadyProblem& problem) {
  Vector flux = Vector::Zero(problem.boundary->size());
  for (const MeasuredSurface& surface : problem.measured) {
    if (surface.flux) {
      flux(problem.nodes_of(surface)) = at_nodes(*problem.boundary, *surface.flux->fit);
    }
  }
  return flux;
}

Vector known_data(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions) {
  const Vector potential = guessed_potential(problem);
  Vector data = measured_flux(problem);
  for (Index i = 0; i < data.size(); ++i) {
    data[i] += problem.laws[i].datum(problem.material, conditions[i], potential[i]);
  }
  return data;
}

}  // namespace wallflux::inverse
