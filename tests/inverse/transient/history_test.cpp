#include <catch2/catch.hpp>

#include "core/random.hpp"
#include "inverse/transient/budget.hpp"
#include "inverse/transient/inputs/conditions.hpp"
#include "inverse/transient/inputs/instruments.hpp"
#include "inverse/transient/mollify.hpp"
#include "inverse/transient/noise_study.hpp"
#include "tests/support/insulated_slab.hpp"

using namespace wallflux;
using namespace wallflux::inverse::transient;

namespace {

const test::InsulatedSlab slab;

/// A slab at 400 K whose top is sought from one sensor on its back, which reads `exact` with noise.
template <typename Exact>
Experiment slab_test(double duration, int steps, double noise, Exact exact, int seed = 1) {
  const auto elements = std::make_shared<fem::Elements>(
      mesh::make_volume_mesh({1, mesh::Plate{{}, {slab.thickness}}}, {}));
  Experiment experiment{{elements, {{{slab.conductivity, slab.capacity}}}}, {{0, false}}};
  experiment.problem.conditions.resize(2);
  experiment.problem.initial = Vector::Constant(elements->nodes(), 400);
  experiment.problem.times = {0, duration / steps, steps};
  experiment.sensors =
      elements->node_sampler({mesh::SimplexLocator::of_cells(elements->mesh).nearest({})});
  Record& record = experiment.record;
  record = {Matrix(1, steps + 1), Matrix::Constant(1, steps + 1, 1 / square(noise))};
  for (int level = 0; level <= steps; ++level) {
    record.values(0, level) = exact(experiment.problem.times.time(level));
  }
  record.values += draw_noise(record, seed);
  return experiment;
}

Experiment pulse_test(double noise) {
  return slab_test(120, 120, noise,
                   [](double t) { return 400 - 5e4 * slab.triangle(slab.thickness, t, 40); });
}

Experiment quench_test(double noise, int seed = 1) {
  Experiment experiment = slab_test(
      120, 120, noise, [](double t) { return 300 + 100 * slab.quench(slab.thickness, t, 500); },
      seed);
  experiment.problem.conditions[0].fluid_temperature = 300;
  return experiment;
}

WallEstimate run(const Experiment& experiment, const Options& options) {
  return estimate(experiment, make_basis(experiment), options);
}

/// The rms error of the flux as a share of its peak.
double pulse_error(const WallEstimate& found) {
  double sum = 0;
  for (int step = 0; step < 120; ++step) {
    const double exact = std::max(0.0, 1 - std::abs(step + 0.5 - 40) / 40);
    sum += square(found.problem.convected(0, step) / 5e4 - exact);
  }
  return std::sqrt(sum / 120);
}

bool warns(const WallEstimate& found, const std::string& words) {
  return std::ranges::any_of(found.warnings, [&](const std::string& warning) {
    return warning.find(words) != std::string::npos;
  });
}

}  // namespace

TEST_CASE("readings at uneven times come onto the levels without bias") {
  RecordBuilder builder({0, 1, 50}, 1);
  Random random(2);
  for (double time = 0; time < 50; time += random.uniform(0.1, 1.7)) {
    builder.add(0, time, time > 20 && time < 30 ? missing : 300 + 2 * time);
  }
  CHECK_FALSE(builder.add(0, 51, 300));
  const Record record = builder.finish();
  CHECK(record.weights.middleCols(21, 9).isZero());
  const Matrix bridged = record.bridged();
  for (int level = 0; level < 48; ++level) {
    CHECK(bridged(0, level) == Approx(300 + 2 * level).margin(1e-9));
  }
}

TEST_CASE("cross-validation finds nearly the best mollifier") {
  const auto wave = [](double t) { return 400 + t / 10 + 5 * std::sin(t / 15); };
  Record record = slab_test(400, 400, 0.5, wave).record;
  record.weights.middleCols(100, 12).setZero();
  CHECK(noise_factor(record) == Approx(1).margin(0.15));
  const Matrix exact = slab_test(400, 400, 1e-12, wave).record.values;
  double least = infinity;
  for (double radius = 1; radius < 20; radius *= 1.2) {
    least = std::min(least, mollify(record, exact.col(0), radius).record.misfit(exact));
  }
  const Mollified chosen = mollify(record, exact.col(0));
  CHECK(chosen.record.misfit(exact) < 1.25 * least);
  CHECK(least < 0.2 * record.misfit(exact));
  // A Gaussian kernel leaves 1 / (2 sqrt(pi) radius) of the variance.
  CHECK(chosen.expected_misfit ==
        Approx(record.count() / (2 * std::sqrt(pi) * chosen.radius)).epsilon(0.15));
}

TEST_CASE("a triangular pulse is recovered from the back of a slab") {
  const Options options{GENERATE(Method::sequential, Method::conjugate_gradient),
                        GENERATE(false, true)};
  CAPTURE(options.method, options.mollify);
  const WallEstimate noisy = run(pulse_test(0.1), options);
  const WallEstimate quiet = run(pulse_test(0.005), options);
  CHECK(pulse_error(noisy) < 0.04);
  CHECK(pulse_error(quiet) < 0.6 * pulse_error(noisy));
  CHECK(noisy.warnings.empty());
  CHECK(noisy.h.size() == 0);

  Experiment gappy = pulse_test(0.1);
  gappy.record.weights.middleCols(15, 6).setZero();
  gappy.record.values.middleCols(15, 6).setZero();
  CHECK(pulse_error(run(gappy, options)) < 0.05);
}

TEST_CASE("too little regularisation is reported") {
  CHECK_THROWS_WITH(run(pulse_test(0.1), {.method = Method::sequential, .future_steps = 1}),
                    Catch::Contains("diverges") && Catch::Contains("future_steps"));
  CHECK(warns(run(pulse_test(1), {.method = Method::sequential, .future_steps = 4}),
              "cannot support"));
  Experiment understated = pulse_test(0.1);
  understated.record.weights *= 100;
  CHECK(warns(run(understated, {Method::conjugate_gradient}), "discrepancy"));
}

TEST_CASE("every method finds the h of a quenched slab") {
  const auto [method, tolerance] =
      GENERATE(table<Method, double>({{Method::coefficient, 0.002},
                                      {Method::local_update, 0.01},
                                      {Method::regression, 0.03},
                                      {Method::sequential, 0.03},
                                      {Method::conjugate_gradient, 0.02}}));
  CAPTURE(method);
  const WallEstimate found = run(quench_test(0.1), {method});
  CHECK(found.h[0] == Approx(500).epsilon(tolerance));
  CHECK(found.warnings.empty());
}

TEST_CASE("the bands on h hold the truth as often as they say") {
  double squares = 0;
  for (int seed = 1; seed <= 60; ++seed) {
    const WallEstimate found = run(quench_test(0.5, seed), {});
    squares += square(std::log(found.h[0] / 500) / found.fit_errors.noise.row(0).norm()) / 60;
  }
  CHECK(std::sqrt(squares) == Approx(1).margin(0.25));
}

TEST_CASE("regression finds the fluid's temperature, and leaves out a late start") {
  Experiment experiment = slab_test(150, 150, 0.05, [](double t) {
    return 300 + 100 * slab.quench(slab.thickness, t - 12, 500);
  });
  const WallEstimate found = run(experiment, {Method::regression});
  CHECK(found.h[0] == Approx(500).epsilon(0.02));
  CHECK(found.adiabatic_temperature[0] == Approx(300).margin(1));
  CHECK(found.r_squared[0] > 0.995);
  CHECK(found.intervals[0].fault == "far from the line of the others");
  CHECK(found.intervals[found.intervals.size() / 2].fault.empty());
}

TEST_CASE("the budget obeys the scaling of the heat equation") {
  const Method method = GENERATE(Method::coefficient, Method::sequential, Method::local_update);
  CAPTURE(method);
  // The share by which h moves when these inputs are wrong together.
  const auto effect = [&](const std::vector<UncertainInput>& inputs) {
    Experiment experiment = quench_test(0.01);
    const auto apply_all = [&](Rig& rig, const Vector& errors) {
      for (const UncertainInput& input : inputs) {
        input.apply(rig, errors);
      }
    };
    experiment.inputs = {{.apply = apply_all, .reach = 100, .name = "together"}};
    const WallBasis basis = make_basis(experiment);
    const WallEstimate found = estimate(experiment, basis, {method});
    const std::vector<ErrorLine> lines = budget_errors(experiment, basis, found, {}, 1).lines;
    return std::sqrt(std::ranges::find(lines, "together", &ErrorLine::source)->variance[0]) /
           found.h[0];
  };
  const UncertainInput fluid = uncertain_amount({0}, 0.2, [](fem::Condition& wall, double amount) {
    wall.fluid_temperature = wall.fluid_temperature->scaled(1, amount);
  });
  // Scaling k and rho c together scales h, and shifting all temperatures changes nothing.
  const auto both = [](fem::Solid& solid, double factor) {
    solid.bodies[0].scale_conductivity(factor);
    solid.bodies[0].capacity = solid.bodies[0].capacity.scaled(factor);
  };
  CHECK(effect({uncertain_solid(0.01, both)}) == Approx(0.01).epsilon(0.03));
  CHECK(effect({uncertain_offsets(Matrix::Constant(1, 1, -0.2)), fluid,
                uncertain_initial_temperature(0.2)}) == Approx(0).margin(2e-4));
  if (method != Method::coefficient) {  // That one learns these two from the readings.
    CHECK(effect({fluid}) > 0.003);
    CHECK(effect({uncertain_start(0.5)}) > 0.002);
  }
}

TEST_CASE("repeated noise spreads h as the posterior says") {
  const Experiment experiment = quench_test(0.5);
  const WallBasis basis = make_basis(experiment);
  const WallEstimate found = estimate(experiment, basis, {});
  const Errors errors = study_noise(experiment, basis, {}, found, 50, 1).answer;
  CHECK(errors.spread[0] == Approx(found.h[0] * found.fit_errors.noise.row(0).norm()).epsilon(0.3));
  CHECK(errors.bias[0] < 0.3 * errors.spread[0]);
  CHECK(errors.rms[0] == Approx(std::hypot(errors.bias[0], errors.spread[0])));
}
