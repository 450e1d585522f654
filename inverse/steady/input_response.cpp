#include "inverse/steady/input_response.hpp"

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// Turns the columns of one input into changes of the solver's data and of the observed rows.
class ColumnTransfer {
 public:
  ColumnTransfer(const SteadyProblem& problem, const ResponseModel& model,
                 const Observations& observations, const NodalSolution& at)
      : problem_(problem),
        observations_(observations),
        at_(at),
        transmission_(flux_transmission(problem, model.solver().conditions())),
        per_known_(Vector::Ones(problem.boundary->size())) {
    for (std::size_t m = 0; m < problem.measured.size(); ++m) {
      imposing_.push_back(imposing_coefficient(problem, model.solver().conditions(), m));
    }
    for (Index node = 0; node < per_known_.size(); ++node) {
      if (problem.laws[node].fixed()) {
        per_known_[node] = problem.material.conductivity()(at.temperature[node]);
      }
    }
  }

  void add(const InputColumns& columns, Eigen::Ref<Matrix> data, Eigen::Ref<Matrix> rows) const {
    if (columns.known.size() > 0) {
      data += per_known_.asDiagonal() * columns.known;
    }
    if (columns.measured_flux.size() > 0) {
      data += transmission_.asDiagonal() * columns.measured_flux;
    }
    for (const auto& [m, errors] : columns.readings) {
      const std::vector<int> nodes = problem_.nodes_of(problem_.measured[m]);
      data(nodes, Eigen::all) += imposing_[m].asDiagonal() * Matrix(errors(nodes, Eigen::all));
      observations_.add_errors(m, errors, rows);
    }
    if (const Index sensors = columns.sensors.rows(); sensors > 0) {
      rows.bottomRows(sensors) +=
          observations_.per_kelvin().tail(sensors).asDiagonal() * columns.sensors;
    }
    if (columns.scales_conductivity) {
      data += conductivity_datum(problem_, at_);
      // The whole flux crosses a coating, not just the part that the potential carries.
      Vector drop(at_.flux.size());
      for (Index node = 0; node < drop.size(); ++node) {
        drop[node] = -problem_.laws[node].resistance * at_.flux[node];
      }
      for (std::size_t m = 0; m < problem_.measured.size(); ++m) {
        observations_.add_errors(m, drop, rows);
      }
    }
  }

 private:
  const SteadyProblem& problem_;
  const Observations& observations_;
  const NodalSolution& at_;
  Vector transmission_;
  Vector per_known_;
  std::vector<Vector> imposing_;
};

/// An error of the readings alone often has no data, and needs no solve.
Response respond_where_driven(const ResponseModel& model, const Matrix& data, const Matrix& loads) {
  std::vector<Index> driven;
  for (Index k = 0; k < data.cols(); ++k) {
    if (driven.empty() || !data.col(k).isZero(0) || !loads.col(k).isZero(0)) {
      driven.push_back(k);
    }
  }
  Response response = model.respond(data(Eigen::all, driven), loads(Eigen::all, driven));
  for (Matrix* part : response.parts()) {
    Matrix all = Matrix::Zero(part->rows(), data.cols());
    all(Eigen::all, driven) = *part;
    *part = std::move(all);
  }
  return response;
}

}  // namespace

Vector conductivity_datum(const SteadyProblem& problem, const NodalSolution& at) {
  Vector datum = Vector::Zero(at.flux.size());
  for (Index node = 0; node < datum.size(); ++node) {
    if (const bem::Law& law = problem.laws[node]; !law.fixed()) {
      datum[node] = -law.outflow(at.temperature[node]);
    }
  }
  for (const MeasuredSurface& surface : problem.measured) {
    if (surface.flux) {
      datum(problem.nodes_of(surface)) = -at.flux(problem.nodes_of(surface));
    }
  }
  return datum;
}

InputResponse respond_to_inputs(const SteadyProblem& problem, const ResponseModel& model,
                                const Observations& observations, const UncertainInputs& inputs,
                                const NodalSolution& at) {
  const std::vector<Index> firsts = first_unknowns(inputs);
  const Index count = firsts.back();
  InputResponse all{.columns = std::vector<InputColumns>(inputs.size()),
                    .data = Matrix::Zero(problem.boundary->size(), count),
                    .reading_rows = Matrix::Zero(observations.size(), count),
                    .conductivity = Vector::Zero(count)};
  if (count == 0) {
    all.response = model.generators().mixed(Matrix(model.generators().columns(), 0));
    return all;
  }
  const std::vector<int>& wall_nodes = model.wall_nodes();
  Matrix wall_source = Matrix::Zero(std::ssize(wall_nodes), count);
  Matrix wall_temperature = wall_source;
  Matrix loads = Matrix::Zero(at.interior_temperature.size(), count);
  const ColumnTransfer transfer(problem, model, observations, at);
  parallel_for(std::ssize(inputs), [&](long i) {
    if (!inputs[i].columns) {
      return;
    }
    const InputColumns& columns = all.columns[i] = inputs[i].columns(problem, at);
    const Index size = inputs[i].prior.size();
    transfer.add(columns, all.data.middleCols(firsts[i], size),
                 all.reading_rows.middleCols(firsts[i], size));
    all.conductivity[firsts[i]] = columns.scales_conductivity ? 1 : 0;
    if (columns.loads.size() > 0) {
      loads.middleCols(firsts[i], size) = columns.loads;
    }
    if (columns.wall_source.size() > 0) {
      wall_source.middleCols(firsts[i], size) = columns.wall_source(wall_nodes, Eigen::all);
      wall_temperature.middleCols(firsts[i], size) =
          columns.wall_temperature(wall_nodes, Eigen::all);
    }
  });

  if (model.walls_are_meshed()) {
    all.response = respond_where_driven(model, all.data + model.as_data(wall_source), loads);
  } else {  // Sinks can make only the smooth part of a source.
    const Matrix amplitudes = model.project(wall_source);
    all.response = respond_where_driven(model, all.data, loads);
    for (Index k = 0; k < count; ++k) {
      if (!amplitudes.col(k).isZero(0)) {
        all.response.add_to_column(k, model.generators().mixed(amplitudes.col(k)));
        wall_source.col(k) = model.expand(amplitudes.col(k));
      }
    }
  }
  const Vector conductivity = Vector(at.wall_temperature(wall_nodes)).unaryExpr([&](double t) {
    return problem.material.conductivity()(t);
  });
  all.response.wall_flux -= wall_source;
  all.response.wall_potential += conductivity.asDiagonal() * wall_temperature;
  return all;
}

NodalSolution nodal_solution(const SteadyProblem& problem, const ResponseModel& model,
                             const Response& solution, double flux_factor) {
  const auto temperature = [&](double u) { return problem.material.temperature(u); };
  NodalSolution at{solution.fields.potential.col(0).unaryExpr(temperature),
                   flux_factor * solution.fields.flux,
                   Vector::Constant(problem.wall_boundary->size(), temperature(0)),
                   Vector::Zero(problem.wall_boundary->size())};
  at.wall_temperature(model.wall_nodes()) = solution.wall_potential.col(0).unaryExpr(temperature);
  at.wall_flux(model.wall_nodes()) =
      flux_factor * (model.walls_are_meshed() ? Vector(solution.wall_flux)
                                              : model.expand(model.project(solution.wall_flux)));
  at.interior_temperature = interior_temperature(problem.material, solution.fields);
  if (const Sensors& sensors = problem.sensors; !sensors.places.empty()) {
    at.sensor_gradients = model.solver().gradients(solution.fields, sensors.places);
    for (std::size_t s = 0; s < sensors.places.size(); ++s) {
      at.sensor_gradients[s] =
          at.sensor_gradients[s] / problem.material.conductivity()(sensors.temperatures[s]);
    }
  }
  return at;
}

}  // namespace wallflux::inverse
