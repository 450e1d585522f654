#include "inverse/transient/inputs/conditions.hpp"

namespace wallflux::inverse::transient {

UncertainInput uncertain_solid(double share, SolidChange multiply) {
  return {.apply =
              [share, multiply = std::move(multiply)](Rig& rig, const Vector& errors) {
                multiply(rig.problem.solid, std::exp(share * errors[0]));
              },
          .reach = 1 / share};
}

UncertainInput uncertain_initial_temperature(double kelvins) {
  return {
      [=](Rig& rig, const Vector& errors) { rig.problem.initial.array() += kelvins * errors[0]; }};
}

UncertainInput uncertain_amount(std::vector<int> surfaces, double amount, ConditionChange add) {
  return {[amount, surfaces = std::move(surfaces), add = std::move(add)](Rig& rig,
                                                                         const Vector& errors) {
    for (const int surface : surfaces) {
      add(rig.problem.conditions[surface], amount * errors[0]);
    }
  }};
}

UncertainInput uncertain_factor(std::vector<int> surfaces, double share, ConditionChange multiply) {
  UncertainInput input = uncertain_amount(
      std::move(surfaces), share,
      [multiply = std::move(multiply)](fem::Condition& condition, double logarithm) {
        multiply(condition, std::exp(logarithm));
      });
  input.reach = 1 / share;
  return input;
}

UncertainInput uncertain_pattern(Vector fem::Problem::*pattern, Matrix modes) {
  UncertainInput input{.unknowns = modes.cols(), .reach = 1 / modes.lpNorm<Eigen::Infinity>()};
  input.apply = [pattern, modes = std::move(modes)](Rig& rig, const Vector& errors) {
    Vector& field = rig.problem.*pattern;
    const Vector factors = (modes * errors).array().exp();
    field = field.size() > 0 ? Vector(field.cwiseProduct(factors)) : factors;
  };
  return input;
}

}  // namespace wallflux::inverse::transient
