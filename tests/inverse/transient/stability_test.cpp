#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "inverse/transient/budget.hpp"
#include "tests/support/cooled_slab.hpp"

using namespace wallflux;
using namespace wallflux::inverse::transient;

namespace {

struct Quench {
  Experiment experiment;
  Vector flux;  ///< The true one, at the levels.
  double noise = 0;
  double depth = 0;  ///< As a share of the thickness.
};

/// Boiling on a slab whose conductivity and heat capacity each vary up to twofold, either way.
Quench draw_quench(int seed) {
  Random random(seed);
  test::CooledSlab slab;
  slab.hot_conductivity *= std::exp2(random.uniform(-1, 1));
  slab.hot_capacity *= std::exp2(random.uniform(-1, 1));
  const int node = random.index(slab.cells / 2);
  const int steps = static_cast<int>(40 * std::pow(10, random.uniform()));
  const double noise = 1e-4 * std::pow(2e4, random.uniform());
  const double interval = 16.0 / steps;
  const double peak = random.uniform(500, 700);
  const auto moments = slab.solve(
      [&](double t) { return 1500 + 8000 * std::exp(-square((t - peak) / 120)); }, interval, steps);

  const auto between = [&](double cold, double hot) {
    return Property({{slab.fluid, cold}, {slab.initial, hot}});
  };
  const auto elements = std::make_shared<fem::Elements>(mesh::make_volume_mesh(
      {1, mesh::Plate{{}, {slab.thickness}}}, {.skin_depth = std::sqrt(5e-6 * interval)}));
  Quench quench{{{elements,
                  {{{between(slab.cold_conductivity, slab.hot_conductivity),
                     between(slab.cold_capacity, slab.hot_capacity)}}}},
                 {{0, false}}},
                Vector(steps + 1),
                noise,
                1.0 * node / slab.cells};
  Experiment& experiment = quench.experiment;
  experiment.problem.conditions.resize(2);
  experiment.problem.initial = Vector::Constant(elements->nodes(), slab.initial);
  experiment.problem.times = {0, interval, steps};
  experiment.sensors =
      elements->node_sampler({mesh::SimplexLocator::of_cells(elements->mesh)
                                  .nearest({slab.thickness * (1 - quench.depth)})});
  Record& record = experiment.record;
  record = {Matrix(1, steps + 1), Matrix::Constant(1, steps + 1, 1 / square(noise))};
  for (int level = 0; level <= steps; ++level) {
    record.values(0, level) = moments[level].temperatures[node];
    quench.flux[level] = moments[level].flux;
  }
  record.values += draw_noise(record, seed);
  return quench;
}

}  // namespace

TEST_CASE("no depth, rate, noise or properties make a flux estimate diverge") {
  for (int seed = 1; seed <= 40; ++seed) {
    const auto [experiment, flux, noise, depth] = draw_quench(seed);
    for (const Method method : {Method::sequential, Method::conjugate_gradient}) {
      CAPTURE(seed, method, noise, depth, flux.size());
      const WallEstimate found = estimate(experiment, make_basis(experiment), {method});
      const int steps = found.estimated_steps;
      const Vector truth = (flux.head(steps) + flux.segment(1, steps)) / 2;
      const Vector own = found.problem.convected.row(0).head(steps);
      CAPTURE(found.chosen.future_steps.value_or(0), found.chosen.iterations.value_or(0));
      CHECK((own - truth).norm() < 0.2 * truth.norm());
      CHECK(own.maxCoeff() < 1.5 * truth.maxCoeff());
    }
  }
}
