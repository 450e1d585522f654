#include "study/transient/study.hpp"

#include <fmt/format.h>

#include "core/memory.hpp"
#include "core/progress.hpp"
#include "fem/steady_start.hpp"
#include "study/transient/boiling.hpp"
#include "study/transient/cost.hpp"
#include "study/transient/fields.hpp"
#include "study/transient/fit_quality.hpp"
#include "study/transient/histories.hpp"
#include "study/transient/probes.hpp"
#include "study/transient/sensor_lag.hpp"
#include "study/transient/simulator.hpp"
#include "study/transient/surface_means.hpp"
#include "study/transient/uncertainty.hpp"
#include "study/transient/validation.hpp"

namespace wallflux::study {
namespace transient {
namespace {

MeshedTest prepare(const TransientCase& test, Setup& setup) {
  validate(test);
  const Timed timed(setup.timing, "mesh");
  const Progress progress("Meshing");
  MeshedTest meshed = mesh_test(test, setup.warnings);
  if (const double bytes = bytes_needed(meshed); bytes > available_memory()) {
    test.origin.section("time").refuse(
        "step", fmt::format("{} steps on {} nodes need {:.3g} GB, and {:.3g} GB are free; "
                            "lengthen the step or raise mesh.size",
                            test.times.steps, meshed.elements().nodes(), bytes / 1e9,
                            available_memory() / 1e9));
  }
  locate_probes(meshed);  // A probe outside the part is refused before the long work.
  setup.mesh = meshed.mesh();
  setup.surfaces = describe_surfaces(meshed);
  return meshed;
}

void add_answer(SolvedTest& solved, TransientOutcome& outcome) {
  add_histories(solved);
  const fem::TimeGrid& times = solved.meshed.test.times;
  outcome.times = as_list(Vector::LinSpaced(times.levels(), times.start, times.end()));
  outcome.discretisation_error = solved.discretisation_rms;
  outcome.surfaces = surface_means(solved, outcome.times);
  outcome.fields = whole_test_fields(solved);
  outcome.final_temperature = as_list(solved.wall.temperature.col(times.steps));
  outcome.bodies = read_bodies(solved.meshed.elements(), solved.found.trajectory.levels);
  outcome.snapshots = take_snapshots(solved);
  outcome.probes = probe_values(solved, outcome.fields);
}

void simulate(const MeshedTest& meshed, TransientOutcome& outcome) {
  const Simulator simulator(meshed, outcome.setup);
  inverse::transient::WallEstimate found{meshed.problem};
  {
    const Timed timed(outcome.setup.timing, "solution");
    const Progress progress("Solving");
    found.trajectory = fem::Solver(found.problem).run();
  }
  SolvedTest solved = complete_solution(meshed, std::move(found), outcome.setup);
  add_answer(solved, outcome);
  outcome.simulated = simulator.read(solved.found.trajectory);
}

inverse::transient::Experiment make_experiment(const MeshedTest& meshed,
                                               const SensorRecords& sensors,
                                               const InputCatalogue& catalogue) {
  inverse::transient::Experiment experiment{meshed.problem,       meshed.walls,
                                            sensors.thermometers, sensors.fitted,
                                            catalogue.inputs,     !meshed.test.initial_temperature};
  if (!meshed.test.initial_temperature) {
    try {
      experiment.problem.initial =
          fem::steady_start(meshed.problem, sensors.thermometers.solid,
                            sensors.fitted.values.col(0), sensors.fitted.weights.col(0));
    } catch (const std::domain_error& fault) {
      meshed.test.origin.section("initial").refuse(
          "steady", fmt::format("no steady start can be fitted ({}); give initial.temperature, or "
                                "start at a time with readings",
                                fault.what()));
    }
  }
  return experiment;
}

/// Of the thermocouples, as the estimate took them; empty if none lags.
std::vector<double> time_constants_of(const SolvedTest& solved, const Inversion& inversion) {
  const inverse::transient::Experiment& experiment = inversion.experiment;
  const Vector& errors = solved.found.errors;
  const Vector all = errors.size() > 0 ? experiment.corrected(errors).sensors.time_constants
                                       : experiment.sensors.time_constants;
  return all.isZero(0) ? std::vector<double>()
                       : as_list(all.head(std::ssize(inversion.sensors.names)));
}

void estimate(const MeshedTest& meshed, TransientOutcome& outcome) {
  const TransientEstimation& estimation = meshed.test.estimation;
  Setup& setup = outcome.setup;
  std::optional<Timed> timed(std::in_place, setup.timing, "readings");
  const SensorRecords sensors = gather_records(meshed, setup);

  timed.emplace(setup.timing, "estimation");
  InputCatalogue catalogue(meshed, sensors);
  inverse::transient::Experiment experiment = make_experiment(meshed, sensors, catalogue);
  const inverse::transient::WallBasis basis = make_basis(experiment, estimation.modes);
  inverse::transient::WallEstimate found =
      estimate_with_lags(meshed.test, sensors, basis, experiment, catalogue, setup.warnings);
  timed.reset();
  SolvedTest solved = complete_solution(meshed, std::move(found), setup);

  timed.emplace(setup.timing, "uncertainty");
  const Inversion inversion{sensors, experiment, basis};
  solved.budget =
      budget_errors(experiment, basis, solved.found, solved.discretisation_error, meshed.test.seed);
  if (solved.discretisation_error.size() > 0) {
    solved.discretisation_change =
        experiment.sensors.read_change(solved.discretisation_error, meshed.test.times.step);
  }
  add_answer(solved, outcome);
  Inference& inference = outcome.inference.emplace();
  inference.gives_h = solved.found.h.size() > 0;
  inference.has_fluid = solved.wall.fluid.array().isFinite().any();
  inference.fit = judge_fit(solved, sensors, setup.warnings);
  inference.regularisation = judge_regularisation(solved, inversion, setup.warnings);
  inference.intervals = solved.found.intervals;
  inference.budgets = wall_budgets(solved, inversion, setup.warnings);
  inference.inputs = catalogue.sizes();
  inference.corrections = catalogue.corrections(solved.found.errors, setup.warnings);
  inference.time_constants = time_constants_of(solved, inversion);
  inference.boiling_curves = boiling_curves(solved, sensors);
  inference.fitted_curves = fitted_curves(solved);
  inference.repeated_noise = repeat_with_noise(solved, inversion, setup.warnings);
}

void check_estimate(const MeshedTest& meshed, TransientCheck& checked) {
  const SensorRecords sensors = gather_records(meshed, checked.setup);
  inverse::transient::Experiment experiment{meshed.problem,
                                            meshed.walls,
                                            sensors.thermometers,
                                            sensors.fitted,
                                            InputCatalogue(meshed, sensors).inputs,
                                            !meshed.test.initial_temperature};
  // The steps are timed under the mean flux of the test, as if the part were one lump.
  const Vector mean = experiment.mean_readings();
  experiment.problem.initial.setConstant(mean[0]);
  const fem::TimeGrid& times = meshed.test.times;
  const double flux = experiment.lumped_capacity(mean[0]) * (mean[0] - mean[times.steps]) /
                      (times.end() - times.start);
  checked.solve_seconds =
      solve_seconds(experiment.problem, flux * experiment.wall_weights().cwiseSign());
  const TransientEstimation& estimation = meshed.test.estimation;
  checked.run_seconds = checked.solve_seconds * solves_needed(experiment, estimation.options) *
                        (1 + 2 * estimation.noise_runs);
}

}  // namespace
}  // namespace transient

TransientOutcome run(const TransientCase& test, Cache& /*cache*/) {
  TransientOutcome outcome;
  const transient::MeshedTest meshed = transient::prepare(test, outcome.setup);
  if (test.is_inverse()) {
    transient::estimate(meshed, outcome);
  } else {
    transient::simulate(meshed, outcome);
  }
  return outcome;
}

TransientCheck check(const TransientCase& test) {
  constexpr double bytes_of_program = 1e8;
  TransientCheck checked;
  const transient::MeshedTest meshed = transient::prepare(test, checked.setup);
  if (test.is_inverse()) {
    transient::check_estimate(meshed, checked);
  } else {
    const transient::Simulator placed(meshed, checked.setup);
    checked.run_seconds = checked.solve_seconds = transient::solve_seconds(meshed.problem, {});
  }
  checked.bytes = bytes_of_program + transient::bytes_needed(meshed);
  return checked;
}

}  // namespace wallflux::study
