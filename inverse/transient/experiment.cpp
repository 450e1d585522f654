#include "inverse/transient/experiment.hpp"

#include <algorithm>

#include "fem/steady_start.hpp"
#include "inverse/common/smooth_field.hpp"

namespace wallflux::inverse::transient {
namespace {

/// The prior's standard deviation of a wall's mean ln h, about the best uniform value.
constexpr double level_deviation = 3;

int default_modes(const Experiment& experiment, int surface) {
  const fem::Elements& elements = experiment.elements();
  const double share = elements.on(surface, experiment.wall_weights()).sum();
  const double in_all =
      elements.mesh.dimension == 2 ? 40 : (experiment.sensors.count() < 50 ? 80 : 200);
  return static_cast<int>(std::lround(std::max(20.0, share * in_all)));
}

}  // namespace

Vector Experiment::wall_weights() const {
  Vector weights = Vector::Zero(elements().slots());
  for (const Wall& wall : walls) {
    elements().on(wall.surface, weights) = elements().on(wall.surface, elements().shares);
  }
  return weights / weights.sum();
}

bool Experiment::has_fluid() const {
  return std::ranges::all_of(walls, [&](const Wall& wall) {
    return problem.conditions[wall.surface].fluid_temperature.has_value();
  });
}

Vector Experiment::mean_readings() const {
  const Vector used = (record.weights.rowwise().sum().array() > 0).cast<double>();
  return record.bridged().transpose() * used / used.sum();
}

double Experiment::lumped_capacity(double temperature) const {
  double area = 0;
  for (const Wall& wall : walls) {
    area += elements().surfaces[wall.surface].area;
  }
  double capacity = 0;
  for (std::size_t body = 0; body < problem.solid.bodies.size(); ++body) {
    capacity += problem.solid.bodies[body].capacity(temperature) * elements().bodies[body].volume;
  }
  return capacity / area;
}

fem::Problem Experiment::with_h(const Vector& h, fem::Problem corrected) const {
  if (corrected.h_pattern.size() == 0) {
    corrected.h_pattern = Vector::Ones(elements().slots());
  }
  for (const Wall& wall : walls) {
    corrected.conditions[wall.surface].h = 1;
    elements().on(wall.surface, corrected.h_pattern) = elements().on(wall.surface, h);
  }
  return corrected;
}

fem::Problem Experiment::with_walls_of(const fem::Problem& answer, fem::Problem corrected) const {
  if (answer.h_pattern.size() > 0) {
    corrected = with_h(answer.h_pattern, std::move(corrected));
  }
  corrected.convected = answer.convected;
  for (const Wall& wall : walls) {
    const fem::Condition& found = answer.conditions[wall.surface];
    corrected.conditions[wall.surface].h = found.h;
    corrected.conditions[wall.surface].h_of_temperature = found.h_of_temperature;
  }
  return corrected;
}

std::vector<const UncertainInput*> Experiment::input_of_each_error() const {
  std::vector<const UncertainInput*> each;
  for (const UncertainInput& input : inputs) {
    each.insert(each.end(), input.unknowns, &input);
  }
  return each;
}

Rig Experiment::corrected(const Vector& errors) const {
  Rig rig{problem, sensors};
  Index first = 0;
  for (const UncertainInput& input : inputs) {
    if (const Vector own = errors.segment(first, input.unknowns); !own.isZero(0)) {
      input.apply(rig, own);
    }
    first += input.unknowns;
  }
  if (starts_steady && !errors.isZero(0)) {
    // An error of the initial temperature itself is added to the field that is fitted afresh.
    const Vector readings =
        (record.values.col(0) - rig.sensors.offsets).cwiseQuotient(rig.sensors.gains);
    rig.problem.initial +=
        fem::steady_start(rig.problem, sensors.solid, readings, record.weights.col(0)) -
        problem.initial;
  }
  return rig;
}

Matrix WallBasis::weighted_modes() const {
  Matrix covariance = (family.fixed / level_deviation).cwiseAbs2().asDiagonal();
  for (const PriorFamily::Block& block : family.blocks) {
    // The third of the six lengths, alike in both directions.
    const Matrix& shape = block.shapes[block.shapes.size() / 3];
    covariance.block(block.first, block.first, shape.rows(), shape.cols()) += shape;
  }
  const SymmetricEigen parts = symmetric_eigen(std::move(covariance));
  return modes * (parts.vectors * parts.values.cwiseMax(0).cwiseSqrt().asDiagonal());
}

WallBasis make_basis(const Experiment& experiment, std::optional<int> modes) {
  const fem::Elements& elements = experiment.elements();
  const int dimension = elements.mesh.dimension;
  WallBasis basis{Matrix(elements.slots(), 0)};
  for (const Wall& wall : experiment.walls) {
    const Index first = basis.modes.cols();
    const Index slots = elements.surfaces[wall.surface].count;
    // About one mode for each corner node is all that the mesh can carry.
    const int count = static_cast<int>(std::min<Index>(
        modes.value_or(default_modes(experiment, wall.surface)), slots / (dimension == 3 ? 3 : 2)));
    Matrix shapes = Matrix::Ones(slots, 1);
    if (wall.smooth && count > 1) {
      const Vector shares = elements.on(wall.surface, elements.shares);
      const SmoothField field(elements.points(wall.surface), {shares.begin(), shares.end()});
      shapes = field.modes(count);
      basis.family.blocks.push_back(
          {first, field.covariances(shapes, smoothness_candidates(dimension == 2))});
      basis.smooth_modes += shapes.cols();
    }
    basis.modes.conservativeResizeLike(Matrix::Zero(elements.slots(), first + shapes.cols()));
    elements.on(wall.surface, basis.modes).rightCols(shapes.cols()) = shapes;
    basis.levels.push_back(first);
  }
  // With a few sensors, one chance pattern in the noise could otherwise bring in a rough prior.
  basis.family.freedom_cost = 0.5;
  basis.family.fixed = Vector::Zero(basis.modes.cols());
  for (const Index level : basis.levels) {
    basis.family.fixed[level] = level_deviation;
  }
  return basis;
}

}  // namespace wallflux::inverse::transient
