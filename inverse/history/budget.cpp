#include "inverse/history/budget.hpp"

#include "core/random.hpp"

namespace wallflux::inverse::history {
namespace {

Property changed(const Property& property, double factor, double shift = 0) {
  std::vector<Property::Row> rows = property.rows();
  for (auto& [argument, value] : rows) {
    value = factor * value + shift;
  }
  return Property(std::move(rows));
}

transient::Problem perturbed(transient::Problem problem, const std::vector<Wall>& walls,
                             Input input, double amount) {
  const auto factor = [&](Input which) { return input == which ? 1 + amount : 1; };
  problem.solid = {changed(problem.solid.conductivity, factor(Input::conductivity)),
                   changed(problem.solid.capacity, factor(Input::capacity))};
  problem.initial.array() += input == Input::initial_temperature ? amount : 0;
  for (int s = 0; s < std::ssize(problem.conditions); ++s) {
    transient::Condition& condition = problem.conditions[s];
    condition.capacity_rate *= factor(Input::mass_flow);
    condition.emissivity *= factor(Input::emissivity);
    condition.heater_flux = changed(condition.heater_flux, factor(Input::heater_flux));
    if (std::ranges::count(walls, s, &Wall::surface) == 0) {
      condition.h = changed(condition.h, factor(Input::known_h));
    } else if (input == Input::fluid_temperature && condition.fluid_temperature) {
      condition.fluid_temperature = changed(*condition.fluid_temperature, 1, amount);
    }
  }
  return problem;
}

/// d readings / dt
Matrix rates(const Matrix& readings, double step) {
  Matrix result(readings.rows(), readings.cols());
  for (Index level = 0; level < readings.cols(); ++level) {
    const Index before = std::max<Index>(level - 1, 0);
    const Index after = std::min(level + 1, readings.cols() - 1);
    result.col(level) =
        (readings.col(after) - readings.col(before)) / (step * static_cast<double>(after - before));
  }
  return result;
}

Matrix on_walls(const Experiment& experiment, const Matrix& fields) {
  return (experiment.wall_weights().array() > 0).replicate(1, fields.cols()).select(fields, 0);
}

}  // namespace

Matrix answer_of(const Experiment& experiment, const Estimate& found) {
  return on_walls(experiment, found.h.size() > 0 ? Matrix(found.h) : found.problem.convected);
}

Matrix effect_of_readings(const Experiment& experiment, const WallBasis& basis,
                          const Estimate& found, const Matrix& change) {
  if (found.respond) {
    return on_walls(experiment, found.respond(change));
  }
  Experiment other = experiment;
  other.record.values += change;
  return answer_of(other, estimate(other, basis, found.chosen)) - answer_of(experiment, found);
}

Matrix effect_of_input(const Experiment& experiment, const WallBasis& basis, const Estimate& found,
                       Input input, double amount, bool start_follows_readings) {
  Matrix change = Matrix::Constant(found.readings.rows(), found.readings.cols(),
                                   input == Input::readings ? amount : 0);
  if (input == Input::time) {
    change = amount * rates(found.readings, experiment.problem.times.step);
  } else if (input == Input::readings && start_follows_readings) {
    input = Input::initial_temperature;
  }
  if (found.respond) {
    Estimate moved{perturbed(found.problem, experiment.walls, input, amount)};
    moved.simulate(experiment.sampler);
    return effect_of_readings(experiment, basis, found, change + found.readings - moved.readings);
  }
  Experiment other = experiment;
  other.problem = perturbed(experiment.problem, experiment.walls, input, amount);
  return effect_of_readings(other, basis, found, change);
}

Matrix draw_noise(const Record& record, std::uint64_t seed) {
  Random random(seed);
  Matrix noise = record.weights;
  for (double& value : noise.reshaped()) {
    value = value > 0 ? random.normal() / std::sqrt(value) : 0;
  }
  return noise;
}

}  // namespace wallflux::inverse::history
