#include "inverse/steady/input_response.hpp"

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// An error of the readings alone often has no data, and needs no solve.
Response respond_where_driven(const ResponseModel& model, const Matrix& data, const Matrix& loads) {
  std::vector<Index> driven;
  for (Index k = 0; k < data.cols(); ++k) {
    if (!data.col(k).isZero(0) || !loads.col(k).isZero(0)) {
      driven.push_back(k);
    }
  }
  if (std::ssize(driven) == data.cols()) {
    return model.respond(data, loads);
  }
  driven.resize(std::max<std::size_t>(driven.size(), 1));  // One gives the sizes of the fields.
  Response response = model.respond(data(Eigen::all, driven), loads(Eigen::all, driven));
  for (Matrix* part : response.parts()) {
    Matrix all = Matrix::Zero(part->rows(), data.cols());
    all(Eigen::all, driven) = *part;
    *part = std::move(all);
  }
  return response;
}

bool moves_readings(const InputColumns& columns) {
  return !columns.readings.empty() || columns.sensors.size() > 0 || columns.scales_conductivity;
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

InputResponse::InputResponse(const SteadyProblem& problem, const ResponseModel& model,
                             const Observations& observations, const UncertainInputs& inputs,
                             const NodalSolution& at)
    : problem_(problem),
      model_(model),
      observations_(observations),
      inputs_(inputs),
      at_(at),
      firsts_(first_unknowns(inputs)),
      transmission_(flux_transmission(problem, model.solver().conditions())),
      per_known_(Vector::Ones(problem.boundary->size())),
      columns_(inputs.size()),
      conductivity_(Vector::Zero(firsts_.back())) {
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    imposing_.emplace_back(Vector::Zero(per_known_.size()))(problem.nodes_of(problem.measured[m])) =
        imposing_coefficient(problem, model.solver().conditions(), m);
  }
  for (Index node = 0; node < per_known_.size(); ++node) {
    if (problem.laws[node].fixed()) {
      per_known_[node] = problem.material.conductivity()(at.temperature[node]);
    }
  }
  parallel_for(std::ssize(inputs), [&](long i) {
    if (inputs[i].columns) {
      columns_[i] = inputs[i].columns(problem, at);
    }
  });
  std::vector<Home> homes;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    conductivity_[firsts_[i]] = columns_[i].scales_conductivity ? 1 : 0;
    Home home{inputs[i].columns || inputs[i].envelope.size() > 0 ? Home::everywhere
                                                                 : Home::nowhere};
    if (!columns_[i].wall_nodes.empty()) {
      home.zone = model.zone_of_row(model.row_of(columns_[i].wall_nodes.front()));
    }
    homes.insert(homes.end(), inputs[i].prior.size(), home);
  }
  responses_ =
      ResponseSet([this](const Matrix& errors) { return solve(errors); }, homes, model.zones(),
                  model.territories(), [&]() -> const Observations& { return observations; },
                  Territories::usual_tolerance);
  traces_ = *responses_.traces(observations);
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    if (const Index size = inputs[i].prior.size(); moves_readings(columns_[i])) {
      traces_.add_readings(firsts_[i], rows_of(columns_[i], Matrix::Identity(size, size)));
    }
  }
}

void InputResponse::set_readings(std::size_t input, std::map<std::size_t, Matrix> readings) {
  columns_[input].readings = std::move(readings);
  const Index size = inputs_[input].prior.size();
  traces_.add_readings(firsts_[input], rows_of(columns_[input], Matrix::Identity(size, size)));
}

void InputResponse::for_each_input(const Matrix& errors, const Use& use) const {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    const auto own = errors.middleRows(firsts_[i], inputs_[i].prior.size());
    if (const std::vector<Index> filled = filled_columns(own); !filled.empty()) {
      use(i, own(Eigen::all, filled), filled);
    }
  }
}

Matrix InputResponse::data(const Matrix& errors) const {
  Matrix data = Matrix::Zero(per_known_.size(), errors.cols());
  for_each_input(errors, [&](std::size_t i, const Matrix& own, const std::vector<Index>& filled) {
    const auto add = [&](const Vector& weights, const Matrix& columns) {
      if (columns.size() > 0 && inputs_[i].columns && !weights.isZero(0)) {
        data(Eigen::all, filled) += weights.asDiagonal() * Matrix(columns * own);
      }
    };
    add(per_known_, columns_[i].known);
    add(transmission_, columns_[i].measured_flux);
    for (const auto& [m, readings] : columns_[i].readings) {
      add(imposing_[m], readings);
    }
    if (columns_[i].scales_conductivity) {
      add(Vector::Ones(data.rows()), conductivity_datum(problem_, at_));
    }
  });
  return data;
}

Matrix InputResponse::rows_of(const InputColumns& columns, const Matrix& errors) const {
  Matrix rows = Matrix::Zero(observations_.size(), errors.cols());
  for (const auto& [m, readings] : columns.readings) {
    observations_.add_errors(m, readings * errors, rows);
  }
  if (const Index sensors = columns.sensors.rows(); sensors > 0) {
    rows.bottomRows(sensors) +=
        observations_.per_kelvin().tail(sensors).asDiagonal() * Matrix(columns.sensors * errors);
  }
  if (columns.scales_conductivity) {
    // The whole flux crosses a coating, not just the part that the potential carries.
    Matrix drop(at_.flux.size(), 1);
    for (Index node = 0; node < drop.rows(); ++node) {
      drop(node, 0) = -problem_.laws[node].resistance * at_.flux[node];
    }
    for (std::size_t m = 0; m < problem_.measured.size(); ++m) {
      observations_.add_errors(m, drop * errors, rows);
    }
  }
  return rows;
}

Matrix InputResponse::reading_rows(const Matrix& errors) const {
  Matrix rows = Matrix::Zero(observations_.size(), errors.cols());
  for_each_input(errors, [&](std::size_t i, const Matrix& own, const std::vector<Index>& filled) {
    if (moves_readings(columns_[i])) {
      rows(Eigen::all, filled) += rows_of(columns_[i], own);
    }
  });
  return rows;
}

Response InputResponse::solve(const Matrix& errors) const {
  Matrix source = Matrix::Zero(std::ssize(model_.wall_nodes()), errors.cols());
  Matrix moved_potential = source;
  Matrix loads(0, errors.cols());
  for_each_input(errors, [&](std::size_t i, const Matrix& own, const std::vector<Index>& filled) {
    const InputColumns& columns = columns_[i];
    if (columns.loads.size() > 0) {
      loads.conservativeResizeLike(Matrix::Zero(columns.loads.rows(), errors.cols()));
      loads(Eigen::all, filled) += Matrix(columns.loads * own);
    }
    if (!columns.wall_nodes.empty()) {
      std::vector<Index> rows;
      Matrix potential = columns.wall_temperature * own;
      for (const int node : columns.wall_nodes) {
        potential.row(std::ssize(rows)) *=
            problem_.material.conductivity()(at_.wall_temperature[node]);
        rows.push_back(model_.row_of(node));
      }
      source(rows, filled) += Matrix(columns.wall_source * own);
      moved_potential(rows, filled) += potential;
    }
  });

  Matrix given = data(errors);
  if (model_.walls_are_meshed()) {
    given(model_.wall_nodes(), Eigen::all) += source;
  }
  Response response = respond_where_driven(model_, given, loads);
  if (const std::vector<Index> filled = filled_columns(source);
      !model_.walls_are_meshed() && !filled.empty()) {
    // Sinks can make only the smooth part of a source.
    const Matrix amplitudes = model_.project(source(Eigen::all, filled));
    response.add_at(filled, model_.generators().mixed(amplitudes));
    source(Eigen::all, filled) = model_.expand(amplitudes);
  }
  response.wall_flux -= source;
  response.wall_potential += moved_potential;
  return response;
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
      flux_factor * (model.walls_are_meshed()
                         ? Vector(solution.wall_flux)
                         : Vector(model.expand(model.project(solution.wall_flux))));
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
