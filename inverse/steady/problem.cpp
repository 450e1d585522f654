#include "inverse/steady/problem.hpp"

#include "bem/solver.hpp"
#include "inverse/volume/volume_engine.hpp"

namespace wallflux::inverse {

Vec3 SteadyProblem::conduct(int element, const Vec3& gradient, double temperature) const {
  return volume ? volume->material_of(element).conduct(gradient, temperature) /
                      material.conductivity()(temperature)
                : gradient;
}

double SteadyProblem::relative_conductivity(int element) const {
  if (!volume) {
    return 1;
  }
  const double typical = material.temperature(0);
  return volume->material_of(element).conductivity(typical) / material.conductivity()(typical);
}

Matrix SteadyProblem::known_strengths() const {
  return volume ? Matrix(volume->sources()) : Matrix();
}

std::unique_ptr<bem::Engine> make_engine(const SteadyProblem& problem,
                                         std::vector<bem::Condition> conditions,
                                         std::vector<bem::Source> sources, Timing& timing) {
  if (problem.volume) {
    return std::make_unique<VolumeEngine>(problem.boundary, *problem.volume, problem.material,
                                          std::move(conditions), timing);
  }
  return std::make_unique<bem::Solver>(problem.boundary, std::move(conditions), std::move(sources),
                                       timing);
}

}  // namespace wallflux::inverse
