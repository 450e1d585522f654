#include "inverse/steady/observations.hpp"

#include "inverse/steady/conditions.hpp"

namespace wallflux::inverse {

std::vector<mesh::Location> node_places(const bem::Boundary& boundary,
                                        const std::vector<int>& elements) {
  std::vector<mesh::Location> places;
  for (const int e : elements) {
    for (const mesh::Local& at : boundary.basis(e).nodes()) {
      places.push_back({e, at});
    }
  }
  return places;
}

Vector at_nodes(const bem::Boundary& boundary, const measure::SurfaceFit& fit) {
  const std::vector<mesh::Location> places = node_places(boundary, fit.elements());
  Vector values(places.size());
  for (Index i = 0; i < values.size(); ++i) {
    values[i] = fit(places[i].element, places[i].at);
  }
  return values;
}

Observations::Observations(const SteadyProblem& problem, const bem::Engine& engine)
    : nodes_(problem.boundary->size()),
      sensors_(engine.probe(problem.sensors.places)),
      sensor_weights_(problem.sensors.places.size()) {
  std::vector<double> readings;
  std::vector<double> per_kelvin;
  for (std::size_t measured = 0; measured < problem.measured.size(); ++measured) {
    add_surface(problem, measured, readings, per_kelvin);
  }
  const Sensors& sensors = problem.sensors;
  for (Index s = 0; s < sensor_weights_.size(); ++s) {
    const double weight = sensor_weights_[s] =
        1 / (sensors.noises[s] * problem.material.conductivity()(sensors.temperatures[s]));
    readings.push_back(weight * problem.material.potential(sensors.temperatures[s]));
    per_kelvin.push_back(1 / sensors.noises[s]);
  }
  readings_ = Vector::Map(readings.data(), std::ssize(readings));
  per_kelvin_ = Vector::Map(per_kelvin.data(), std::ssize(per_kelvin));
}

void Observations::add_surface(const SteadyProblem& problem, std::size_t entry,
                               std::vector<double>& readings, std::vector<double>& per_kelvin) {
  const auto& [samples, fit, noise] = problem.measured[entry].temperature;
  Vector solid(problem.boundary->size());
  solid(problem.nodes_of(problem.measured[entry])) =
      solid_temperature(problem, problem.measured[entry]);
  const bem::Boundary& boundary = *problem.boundary;
  for (std::size_t slot = 0; slot < fit->elements().size(); ++slot) {
    const measure::SurfaceFit::Moments& moments = fit->moments()[slot];
    if (moments.count == 0) {
      continue;
    }
    const int e = fit->elements()[slot];
    const mesh::Basis& basis = boundary.basis(e);
    const std::vector<mesh::Local>& points =
        mesh::geometry_basis(boundary.patches()[e].shape()).nodes();
    Matrix at_points = Matrix::Zero(moments.load.size(), basis.size());
    for (std::size_t p = 0; p < points.size(); ++p) {
      at_points.row(static_cast<Index>(p)) = Vector::Map(basis(points[p]).data(), basis.size());
    }
    const Matrix gram = moments.gram;
    const SymmetricEigen spectrum = symmetric_eigen(at_points.transpose() * gram * at_points);
    const Index rank = (spectrum.values.array() > 1e-3 * std::min(1.0, spectrum.values[0])).count();
    const Vector roots = spectrum.values.head(rank).cwiseSqrt();
    const Matrix directions = spectrum.vectors.leftCols(rank).transpose();
    const Matrix rows = roots.asDiagonal() * directions / noise;
    const Vector load = directions * (at_points.transpose() * Vector(moments.load));

    // T is linearised in the potential about the fitted field: T = fitted + (u - u_fitted) / k.
    Vector resistivity(basis.size());
    Vector intercept(basis.size());
    for (int i = 0; i < basis.size(); ++i) {
      const double fitted = solid[boundary.first_node(e) + i];
      resistivity[i] = 1 / problem.material.conductivity()(fitted);
      intercept[i] = fitted - fit->mean() - resistivity[i] * problem.material.potential(fitted);
    }
    blocks_.push_back({entry, slot, e, std::ssize(readings), boundary.first_node(e), rows,
                       rows * resistivity.asDiagonal(),
                       problem.laws[boundary.first_node(e)].resistance});
    const Vector values = load.cwiseQuotient(roots) / noise - rows * intercept;
    for (Index row = 0; row < rank; ++row) {
      readings.push_back(values[row]);
      per_kelvin.push_back(roots[row] / noise);
    }
  }
}

void Observations::add_errors(std::size_t entry, const Matrix& at_nodes,
                              Eigen::Ref<Matrix> rows) const {
  for (const Block& block : blocks_) {
    if (block.entry == entry) {
      rows.middleRows(block.first_row, block.rows()).noalias() +=
          block.of_temperature * at_nodes.middleRows(block.first_node, block.nodes());
    }
  }
}

Matrix Observations::errors_transposed(std::size_t entry, const Matrix& weights) const {
  Matrix result = Matrix::Zero(nodes_, weights.cols());
  for (const Block& block : blocks_) {
    if (block.entry == entry) {
      result.middleRows(block.first_node, block.nodes()).noalias() =
          block.of_temperature.transpose() * weights.middleRows(block.first_row, block.rows());
    }
  }
  return result;
}

Matrix Observations::predict(const bem::Fields& fields) const {
  Matrix result(size(), fields.potential.cols());
  for (const Block& block : blocks_) {
    auto rows = result.middleRows(block.first_row, block.rows());
    rows.noalias() =
        block.of_potential * fields.potential.middleRows(block.first_node, block.nodes());
    if (block.resistance != 0) {
      rows.noalias() -= block.resistance * block.of_temperature *
                        fields.flux.middleRows(block.first_node, block.nodes());
    }
  }
  result.bottomRows(sensor_weights_.size()) = sensor_weights_.asDiagonal() * sensors_->read(fields);
  return result;
}

bem::Fields Observations::transposed(const Matrix& weights) const {
  bem::Fields result = sensors_->transposed(sensor_weights_.asDiagonal() *
                                            weights.bottomRows(sensor_weights_.size()));
  for (const Block& block : blocks_) {
    const auto own = weights.middleRows(block.first_row, block.rows());
    result.potential.middleRows(block.first_node, block.nodes()).noalias() +=
        block.of_potential.transpose() * own;
    if (block.resistance != 0) {
      result.flux.middleRows(block.first_node, block.nodes()).noalias() -=
          block.resistance * block.of_temperature.transpose() * own;
    }
  }
  return result;
}

}  // namespace wallflux::inverse
