#include "inverse/steady/observations.hpp"

#include "inverse/steady/conditions.hpp"

namespace wallflux::inverse {
namespace {

/// y += factor A x, and the same with A^T. A block is too small to be worth a call of BLAS.
void add_product(const Matrix& a, const double* x, double factor, double* y) {
  for (Index i = 0; i < a.rows(); ++i) {
    double sum = 0;
    for (Index j = 0; j < a.cols(); ++j) {
      sum += a(i, j) * x[j];
    }
    y[i] += factor * sum;
  }
}

void add_transposed(const Matrix& a, const double* x, double factor, double* y) {
  for (Index i = 0; i < a.rows(); ++i) {
    for (Index j = 0; j < a.cols(); ++j) {
      y[j] += factor * x[i] * a(i, j);
    }
  }
}

}  // namespace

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

template <typename Visit>
void Observations::for_each_block(Index columns, const Visit& visit) const {
#pragma omp parallel for if (columns > 1 && columns * std::ssize(blocks_) > 5000)
  for (Index column = 0; column < columns; ++column) {
    for (const Block& block : blocks_) {
      visit(block, column);
    }
  }
}

void Observations::add_errors(std::size_t entry, const Matrix& at_nodes,
                              Eigen::Ref<Matrix> rows) const {
  for_each_block(rows.cols(), [&](const Block& block, Index j) {
    if (block.entry == entry) {
      add_product(block.of_temperature, &at_nodes(block.first_node, j), 1,
                  &rows(block.first_row, j));
    }
  });
}

Matrix Observations::errors_transposed(std::size_t entry, const Matrix& weights) const {
  Matrix result = Matrix::Zero(nodes_, weights.cols());
  for_each_block(weights.cols(), [&](const Block& block, Index j) {
    if (block.entry == entry) {
      add_transposed(block.of_temperature, &weights(block.first_row, j), 1,
                     &result(block.first_node, j));
    }
  });
  return result;
}

Matrix Observations::predict(const bem::Fields& fields) const {
  Matrix result = Matrix::Zero(size(), fields.potential.cols());
  for_each_block(result.cols(), [&](const Block& block, Index j) {
    double* rows = &result(block.first_row, j);
    add_product(block.of_potential, &fields.potential(block.first_node, j), 1, rows);
    if (block.resistance != 0) {
      add_product(block.of_temperature, &fields.flux(block.first_node, j), -block.resistance, rows);
    }
  });
  if (sensor_weights_.size() > 0) {
    result.bottomRows(sensor_weights_.size()) =
        sensor_weights_.asDiagonal() * sensors_->read(fields);
  }
  return result;
}

bem::Fields Observations::transposed(const Matrix& weights) const {
  bem::Fields result = sensors_->transposed(sensor_weights_.asDiagonal() *
                                            weights.bottomRows(sensor_weights_.size()));
  for_each_block(weights.cols(), [&](const Block& block, Index j) {
    const double* own = &weights(block.first_row, j);
    add_transposed(block.of_potential, own, 1, &result.potential(block.first_node, j));
    if (block.resistance != 0) {
      add_transposed(block.of_temperature, own, -block.resistance,
                     &result.flux(block.first_node, j));
    }
  });
  return result;
}

}  // namespace wallflux::inverse
