#include "mesh/surface/part_surface.hpp"
#include "study/steady/model/settling.hpp"
#include "study/steady/model/tube_section.hpp"
#include "study/steady/results/description.hpp"
#include "study/steady/results/part_outcome.hpp"
#include "study/steady/results/simulation.hpp"
#include "study/steady/study.hpp"
#include "study/steady/validation.hpp"

namespace wallflux::study {
namespace {

using namespace steady;

/// Readings simulated on the mesh that will invert them share its errors, and flatter the result.
constexpr double simulation_refinement = 1.25;

/// K. Whether a law holds a body's temperature is the same at any temperature above zero.
constexpr double any_temperature = 300;

/// The share of their range to which temperatures and conductivities agree.
constexpr double forward_settling = 1e-6;

ForwardCase as_solved(ForwardCase input) {
  input.mesh.refinement *= input.simulation ? simulation_refinement : 1;
  return as_section(std::move(input));
}

void warn_of_shared_mesh(const ForwardCase& input, std::vector<std::string>& warnings) {
  if (input.simulation && mesh::has_fixed_mesh(input.geometry)) {
    warnings.emplace_back(
        "the readings are simulated on the file's own mesh; invert them on another, or the "
        "errors will look smaller than they are");
  }
}

struct ForwardModel {
  MeshedPart part;
  std::vector<Placement> probes;
};

ForwardModel prepare(const ForwardCase& input, Cache& cache) {
  validate(input);
  MeshedPart part = mesh_part(input, nullptr, cache);
  std::vector<bem::Condition> conditions;
  for (const bem::Law& law : part.problem.laws) {
    conditions.push_back(law.condition(part.problem.material, any_temperature));
  }
  if (!bem::floating_bodies(part.boundary(), conditions).empty()) {
    input.origin.refuse("surface",
                        "fluxes alone leave the temperature of a body open; give one of its "
                        "surfaces a temperature, or h with fluid_temperature");
  }
  if (input.simulation) {
    check_simulation(*input.simulation, part, input);
  }
  std::vector<Placement> probes =
      place_list(part, input, input.output.probes, input.origin.section("output"), "probes");
  return {std::move(part), std::move(probes)};
}

bem::ForwardSolution solve_known(inverse::SteadyProblem& problem, ForwardOutcome& outcome) {
  const auto make_engine = [&](std::vector<bem::Condition> conditions) {
    return inverse::make_engine(problem, std::move(conditions), {}, outcome.timing);
  };
  bem::ForwardSolution solved;
  const auto solve = [&]() -> const bem::Fields& {
    solved = bem::solve_forward(make_engine, problem.material, problem.laws,
                                problem.known_strengths(), outcome.timing);
    outcome.solves += solved.solves;
    outcome.factorisations += solved.factorisations;
    return solved.fields;
  };
  solve_until_settled(problem, forward_settling, solve, outcome.warnings);
  return solved;
}

}  // namespace

ForwardOutcome run(const ForwardCase& input, Cache& cache) {
  const ForwardCase refined = as_solved(input);
  ForwardOutcome outcome;
  std::optional<Timed> stage(std::in_place, outcome.timing, "mesh");
  ForwardModel model = prepare(refined, cache);
  MeshedPart& part = model.part;

  stage.emplace(outcome.timing, "estimation");
  bem::ForwardSolution solved = solve_known(part.problem, outcome);

  stage.emplace(outcome.timing, "findings");
  const Solution solution(part,
                          {.problem = std::make_shared<const inverse::SteadyProblem>(part.problem),
                           .fields = std::move(solved.fields),
                           .laws = part.problem.laws,
                           .compression_error = solved.compression_error});
  read_out(solution, refined, model.probes, outcome);
  if (outcome.probes) {
    unfold_vectors(input, input.output.probes.points, outcome.probes->flux_vector);
  }
  if (refined.simulation) {
    simulate_readings(*refined.simulation, solution, refined, outcome);
  }
  warn_of_shared_mesh(input, outcome.warnings);
  stage.reset();
  return outcome;
}

SteadyCheck check(const ForwardCase& input) {
  const ForwardCase refined = as_solved(input);
  Cache cache;
  SteadyCheck found = describe(refined, [&] { return prepare(refined, cache).part; });
  warn_of_shared_mesh(input, found.warnings);
  return found;
}

}  // namespace wallflux::study
