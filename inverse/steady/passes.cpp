#include "inverse/steady/passes.hpp"

#include <algorithm>

#include "inverse/steady/inputs/corrected_problem.hpp"

namespace wallflux::inverse {
namespace {

constexpr int most_passes = 6;
/// After the last pass, an input that still moves by this many times its reach has not settled.
constexpr double unsettled_move = 5;
/// An input that the data hardly feel may wander. So the passes also end when the walls change by
/// less than the first rms share, and count as settled below the second.
constexpr double unchanged_walls = 0.003;
constexpr double unsettled_walls = 0.01;

/// The greatest move of any input since the last pass, as a multiple of its reach.
double greatest_move(const UncertainInputs& inputs, const Vector& change) {
  const std::vector<Index> firsts = first_unknowns(inputs);
  double greatest = 0;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    const double move = change.segment(firsts[i], inputs[i].prior.size()).lpNorm<Eigen::Infinity>();
    greatest = std::max(greatest, move / inputs[i].reach);
  }
  return greatest;
}

Vector applicable(const UncertainInputs& inputs, Vector errors) {
  const std::vector<Index> firsts = first_unknowns(inputs);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (!inputs[i].apply) {
      errors.segment(firsts[i], inputs[i].prior.size()).setZero();
    }
  }
  return errors;
}

/// Any h0 serves a measured flux, and the earlier one may save a factorisation.
void keep_imposing(const SteadyProblem& problem, const std::vector<bem::Condition>& earlier,
                   std::vector<bem::Condition>& conditions) {
  for (const MeasuredSurface& surface : problem.measured) {
    for (const int node : surface.flux ? problem.nodes_of(surface) : std::vector<int>()) {
      conditions[node] = earlier[node];
    }
  }
}

/// The solution of a fit that takes every input as exact.
NodalSolution without_inputs(const SteadyProblem& problem, const ResponseModel& model) {
  const UncertainInputs none;
  Iterate iterate(problem, model, none);
  WallFit(iterate).run();
  return iterate.denoised(iterate.residual_rows(), iterate.space().model_errors());
}

}  // namespace

FittedWalls fit_in_passes(const SteadyProblem& given, const UncertainInputs& inputs,
                          const ModelMaker& model_of) {
  std::optional<Iterate::Earlier> earlier;
  Vector errors = Vector::Zero(first_unknowns(inputs).back());
  WallFit::Earlier walls;
  std::vector<bem::Condition> conditions;
  int iterations = 0;
  for (int pass = 1;; ++pass) {
    const ProblemDraft draft = draft_with(given, inputs, errors);
    FittedWalls fitted{std::make_shared<const SteadyProblem>(finish(draft))};
    std::vector<bem::Condition> present = conditions_for(*fitted.problem);
    if (earlier) {
      keep_imposing(*fitted.problem, conditions, present);
    }
    conditions = present;
    fitted.model = model_of(*fitted.problem, std::move(present), draft);
    std::optional<Iterate::Earlier> start = earlier;
    if (!start && std::ranges::any_of(inputs, &UncertainInput::is_sought)) {
      start = {without_inputs(*fitted.problem, *fitted.model), errors};
    }
    fitted.iterate = std::make_unique<Iterate>(*fitted.problem, *fitted.model, inputs,
                                               start ? &*start : nullptr);
    fitted.fit = std::make_unique<WallFit>(*fitted.iterate, earlier ? &walls : nullptr);
    fitted.fit->run();
    fitted.iterations = iterations += fitted.fit->iterations();

    const Iterate& iterate = *fitted.iterate;
    const double move = greatest_move(inputs, iterate.errors() - errors);
    const Vector values =
        fitted.fit->fields().values(fitted.fit->coefficients()) * iterate.flux_factor();
    const double change = earlier ? (values - walls.values).norm() / values.norm() : infinity;
    if (move <= 1 || change < unchanged_walls || pass == most_passes) {
      fitted.settled = move < unsettled_move || change < unsettled_walls;
      return fitted;
    }
    errors = iterate.errors();
    // The first pass's columns are rough. The second sizes the errors for good, so the rest
    // converge.
    walls = {values, fitted.fit->fields().link(),
             earlier ? std::optional(fitted.fit->prior()) : std::nullopt};
    earlier = {iterate.denoised(iterate.residual_rows(), iterate.space().model_errors()),
               applicable(inputs, errors)};
  }
}

}  // namespace wallflux::inverse
