// Each column of the steady fit's Jacobian against a central difference of the forward solver.

#include <catch2/catch.hpp>

#include "inverse/steady/inputs/corrected_problem.hpp"
#include "inverse/steady/inputs/hole_geometry.hpp"
#include "inverse/steady/inputs/known_conditions.hpp"
#include "inverse/steady/wall_jacobian.hpp"
#include "tests/inverse/steady/rig.hpp"

using namespace wallflux;
using namespace wallflux::inverse;
using test::CooledPlate;

namespace {

/// What the plate's sensors read by the forward solver, in K.
Vector sensor_readings(const CooledPlate& plate, const Vector& h) {
  return bem::evaluate(*plate.problem.boundary, plate.problem.sensors.places,
                       bem::Response::potential, {}, plate.solve(h))
      .col(0)
      .unaryExpr([&](double u) { return plate.problem.material.temperature(u); });
}

CooledPlate with_sensors(CooledPlate plate) {
  Sensors& sensors = plate.problem.sensors;
  if (plate.geometry.dimension == 2) {
    sensors.places = {{{-0.009, -0.003}, 0}, {{-0.02, -0.012}, 0},  {{-0.03, -0.005}, 0},
                      {{0.003, -0.004}, 1},  {{-0.004, -0.012}, 1}, {{0.02, -0.01}, 1}};
  } else {
    sensors.places = {{{-0.011, 0.002, -0.002}}, {{0.008, -0.002, -0.003}},
                      {{-0.004, 0.008, -0.006}}, {{-0.019, -0.003, -0.01}},
                      {{-0.001, 0.001, -0.01}},  {{-0.006, -0.007, -0.002}}};
  }
  const Vector readings = sensor_readings(plate, plate.uniform_h());
  sensors.temperatures.assign(readings.begin(), readings.end());
  sensors.noises.assign(sensors.places.size(), 0.1);
  return plate;
}

/// The fit's pieces, linearised at the true h.
struct Linearised {
  Timing timing;
  ResponseModel model;
  std::optional<Iterate> iterate;
  std::optional<WallFields> fields;
  Vector coefficients;
  Matrix jacobian;

  Linearised(const CooledPlate& plate, const UncertainInputs& inputs)
      : model(plate.problem, conditions_for(plate.problem), {}, timing) {
    model.generate_modes(plate.problem);
    const Iterate::Earlier truth{nodal_solution(plate.problem, model, solution_of(plate), 1),
                                 Vector::Zero(first_unknowns(inputs).back())};
    fields.emplace(iterate.emplace(plate.problem, model, inputs, &truth));
    coefficients = fields->coefficients(plate.uniform_h());
    REQUIRE(meet_laws(*iterate, *fields, coefficients));
    const WallLaws laws(*iterate, *fields, coefficients);
    jacobian = WallJacobian(laws).sensitivity();
  }

  Response solution_of(const CooledPlate& plate) const {
    const bem::Fields solved = plate.solve(plate.uniform_h());
    return {solved, solved.potential(model.wall_nodes(), Eigen::all),
            solved.flux(model.wall_nodes(), Eigen::all)};
  }

  /// Of a column, against the change of the readings in K.
  double error(Index column, const Vector& change) const {
    const Vector expected = iterate->space().reduce(change / 0.1);
    return (jacobian.col(column) - expected).norm() / expected.norm();
  }
};

Vector difference(const std::function<Vector(double)>& readings, double step) {
  return (readings(step) - readings(-step)) / (2 * step);
}

}  // namespace

TEST_CASE("the Jacobian by ln h agrees with differences, under a coating and with k(T)") {
  const bool nonlinear = GENERATE(false, true);
  CooledPlate plate(2, nonlinear ? Property({{300, 14}, {700, 16}}) : Property(15));
  for (const int node : plate.nodes(CooledPlate::wall)) {
    plate.problem.wall_laws[node].resistance = 3e-4;
  }
  plate = with_sensors(plate);
  const UncertainInputs none;
  const Linearised at(plate, none);
  for (const Index mode : {0, 1, 2}) {
    const Vector change = difference(
        [&](double step) {
          Vector h(plate.problem.boundary->size());
          h(at.model.wall_nodes()) =
              at.fields->values(at.coefficients + step * Vector::Unit(at.fields->size(), mode));
          return sensor_readings(plate, h(plate.nodes(CooledPlate::wall)));
        },
        0.01);
    // With k(T), the known convection is factorised at a guessed temperature.
    CHECK(at.error(mode, change) < (nonlinear ? 0.02 : 1e-3));
  }
}

TEST_CASE("the columns of the conductivity and the known conditions agree with differences") {
  const CooledPlate plate = with_sensors(CooledPlate(2));
  const auto top = uniform_pattern(plate.nodes(mesh::top_surface));
  UncertainInputs inputs{
      conductivity_error(),
      law_error(
          top, [](bem::Law& law, int, double error) { law.h *= std::exp(error); }, 0.1),
      law_error(
          top, [](bem::Law& law, int, double error) { law.resistance += 1e-3 * error; }, 0.1),
      law_error(
          smooth_pattern(*plate.problem.boundary, plate.nodes(mesh::bottom_surface)),
          [](bem::Law& law, int, double error) { law.flux += 1e4 * error; }, 0.1)};
  for (UncertainInput& input : inputs) {
    input.prior.typical = 0.1;
  }
  const Linearised at(plate, inputs);
  for (Index k = 0; k < 6; ++k) {
    const Vector change = difference(
        [&](double step) {
          CooledPlate changed = plate;
          changed.problem = finish(draft_with(
              plate.problem, inputs, step * Vector::Unit(first_unknowns(inputs).back(), k)));
          // The fit's unknown on the wall is h over the conductivity's factor.
          return sensor_readings(changed, std::exp(k == 0 ? step : 0) * plate.uniform_h());
        },
        0.01);
    CAPTURE(k);
    CHECK(at.error(at.fields->size() + k, change) < 2e-3);
  }
}

TEST_CASE("the columns of a hole's ends and diameter agree with holes that are meshed anew") {
  const int dimension = GENERATE(2, 3);
  const CooledPlate plate = with_sensors(CooledPlate(dimension));
  const mesh::Hole& hole = plate.geometry.holes[0];
  UncertainInputs inputs{hole_position_error(plate.problem, *plate.geometry.plate, hole, 0),
                         hole_diameter_error(plate.problem, *plate.geometry.plate, hole, 0)};
  inputs[0].prior.typical = inputs[1].prior.typical = 1e-4;
  const Linearised at(plate, inputs);
  const double thickness = dimension == 2 ? 0.015 : 0.012;
  const auto tilt = [&](mesh::Hole& changed, double run) {
    changed.angle = std::atan(thickness / (thickness / std::tan(hole.angle) + run));
  };
  const Index exit_x = dimension - 1;
  const std::map<Index, std::function<void(mesh::Hole&, double)>> changes{
      {0, [&](mesh::Hole& changed, double step) { tilt(changed, -step); }},
      {exit_x,
       [&](mesh::Hole& changed, double step) {
         tilt(changed, step);
         changed.exit.x += step;
       }},
      {2 * exit_x, [](mesh::Hole& changed, double step) { changed.width += step; }}};
  for (const auto& entry : changes) {
    const Index k = entry.first;
    const Vector remeshed = difference(
        [&](double step) {
          CooledPlate changed = plate;
          entry.second(changed.geometry.holes[0], step);
          changed.mesh_anew();
          return sensor_readings(changed, changed.uniform_h());
        },
        3e-4);
    const Vector morphed = difference(
        [&](double step) {
          CooledPlate changed = plate;
          changed.problem =
              finish(draft_with(plate.problem, inputs, step * Vector::Unit(2 * exit_x + 1, k)));
          return sensor_readings(changed, plate.uniform_h());
        },
        3e-4);
    CAPTURE(dimension, k);
    CHECK(at.error(at.fields->size() + k, remeshed) < 0.03);
    CHECK((morphed - remeshed).norm() < 0.03 * remeshed.norm());
  }
}
