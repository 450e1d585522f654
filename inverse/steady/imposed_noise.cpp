#include "inverse/steady/imposed_noise.hpp"

#include <algorithm>
#include <utility>

#include "core/parallel.hpp"
#include "inverse/steady/model_error.hpp"

namespace wallflux::inverse {
namespace {

/// Conjugate gradients go on until the squared residual has fallen to this share. Noise that is
/// left in the solution draws a coating towards 1 / h0, at which the model repeats the readings.
/// Three steps mostly do, but many more where elements are smaller than the readings' spacing.
constexpr double left_share = 1e-3;
constexpr int most_gradient_steps = 30;

using Gaps = measure::SurfaceFit::Gaps;

/// The covariance of a fitted field's errors at its nodes. That of a flux holds the detail which
/// the mesh cannot follow.
measure::SurfaceFit::Covariance covariance_of(const bem::Boundary& boundary,
                                              const MeasuredField& field, bool is_flux, Gaps gaps) {
  const std::vector<mesh::Location> places = node_places(boundary, field.fit->elements());
  Vector unfollowed = Vector::Zero(std::ssize(places));
  for (Index slot = 0, row = 0; is_flux && slot < std::ssize(field.fit->elements()); ++slot) {
    const int nodes = boundary.basis(field.fit->elements()[slot]).size();
    unfollowed.segment(row, nodes).setConstant(square(hidden_detail * field.fit->unfollowed(slot)));
    row += nodes;
  }
  return [of_fit = field.fit->covariance_at(places, gaps), variance = square(field.noise),
          unfollowed](const Matrix& columns) {
    Matrix product = of_fit(columns);
    product = variance * product + unfollowed.asDiagonal() * columns;
    return product;
  };
}

}  // namespace

ImposedNoise::ImposedNoise(const SteadyProblem& problem, const bem::Engine& solver,
                           const Observations& observations)
    : problem_(problem),
      solver_(solver),
      observations_(observations),
      imposed_(problem.measured.size()) {
  const Vector transmission = flux_transmission(problem, solver.conditions());
  parallel_for(std::ssize(imposed_), [&](long m) {
    const MeasuredSurface& surface = problem.measured[m];
    Imposed& own = imposed_[m];
    own.nodes = problem.nodes_of(surface);
    own.imposing = imposing_coefficient(problem, solver.conditions(), m);
    own.transmission = transmission(own.nodes);
    if (!own.imposing.isZero(0)) {
      own.of_temperature =
          covariance_of(solver.boundary(), surface.temperature, false, Gaps::doubted);
      own.of_noise = covariance_of(solver.boundary(), surface.temperature, false, Gaps::ignored);
    }
    if (surface.flux && !surface.flux_is_an_input) {
      own.of_flux = covariance_of(solver.boundary(), *surface.flux, true, Gaps::doubted);
    }
  });
  any_ = std::ranges::any_of(imposed_,
                             [](const Imposed& own) { return own.of_temperature || own.of_flux; });
}

ImposedNoise::Coupling ImposedNoise::couple(const Matrix& weights) const {
  const Index size = solver_.boundary().size();
  Coupling result{solver_.adjoint(observations_.transposed(weights)),
                  Matrix::Zero(size, weights.cols()), Matrix::Zero(weights.rows(), weights.cols())};
  // The datum's error is transmission n_q - h0 n_T. The same pixels are fitted and imposed.
  for (std::size_t m = 0; m < imposed_.size(); ++m) {
    const auto& [nodes, imposing, transmission, of_temperature, of_flux, of_noise] = imposed_[m];
    const Matrix on_data = result.on_data(nodes, Eigen::all);
    if (of_flux) {
      result.of_data(nodes, Eigen::all) -=
          transmission.asDiagonal() * of_flux(transmission.asDiagonal() * on_data);
    }
    if (of_temperature) {
      Matrix at_nodes = observations_.errors_transposed(m, weights);
      const Matrix imposed = imposing.asDiagonal() * on_data;
      result.of_data(nodes, Eigen::all) -=
          imposing.asDiagonal() * (of_temperature(imposed) + of_noise(at_nodes(nodes, Eigen::all)));
      at_nodes(nodes, Eigen::all) = of_noise(imposed);
      observations_.add_errors(m, at_nodes, result.of_rows);
    }
  }
  return result;
}

Matrix ImposedNoise::covariance(const std::vector<OnRows>& weights, const Territories& territories,
                                double tolerance) const {
  std::vector<Home> homes;
  std::vector<Index> firsts;
  for (int t = 0; t < std::ssize(weights); ++t) {
    firsts.push_back(std::ssize(homes));
    homes.insert(homes.end(), weights[t].values.cols(), {t});
  }
  Matrix sum = Matrix::Zero(std::ssize(homes), std::ssize(homes));
  if (any_ && weights.size() == 1) {
    const Coupling coupling = couple(weights[0].values);
    sum = weights[0].values.transpose() * coupling.of_rows -
          coupling.on_data.transpose() * coupling.of_data;
  } else if (any_) {
    // On a panel a second solve costs less than the products of all adjoints with each other.
    const auto add = [&](std::span<const Territories::Slot> batch, const Matrix&) {
      Matrix on_rows = Matrix::Zero(observations_.size(), std::ssize(batch));
      for (Index j = 0; j < on_rows.cols(); ++j) {
        for (const Index column : batch[j].columns) {
          const int t = homes[column].zone;
          on_rows(weights[t].rows, j) = weights[t].values.col(column - firsts[t]);
        }
      }
      const Coupling coupling = couple(on_rows);
      on_rows = coupling.of_rows - observations_.predict(solver_.solve(coupling.of_data));
      for (std::size_t t = 0; t < weights.size(); ++t) {
        const Matrix own =
            weights[t].values.transpose() * Matrix(on_rows(weights[t].rows, Eigen::all));
        for (Index j = 0; j < own.cols(); ++j) {
          if (batch[j].seen[t] >= 0) {
            sum.col(batch[j].seen[t]).segment(firsts[t], own.rows()) = own.col(j);
          }
        }
      }
    };
    territories.in_batches(territories.slots_for(homes, tolerance), sum.cols(), add);
  }
  return (sum + sum.transpose()) / 2;
}

bem::Fields ImposedNoise::likeliest_correction(const Vector& residual,
                                               const Vector& model_errors) const {
  const Matrix none = Matrix::Zero(solver_.boundary().size(), 1);
  bem::Fields correction{none, none, Matrix::Zero(std::ssize(solver_.sources()), 1),
                         Matrix::Zero(problem_.volume ? problem_.volume->elements->nodes() : 0, 1)};
  const Vector variances =
      1 + observations_.per_kelvin().cwiseProduct(model_errors).array().square();
  // Solves covariance w = residual; the likeliest error of the data is then of_data(w).
  Vector left = residual;
  Vector direction = left.cwiseQuotient(variances);
  double size = left.dot(direction);
  const double enough = left_share * size;
  for (int step = 0; any_ && size > enough && step < most_gradient_steps; ++step) {
    const Coupling coupling = couple(direction);
    const bem::Fields fields = solver_.solve(coupling.of_data);
    const Vector product =
        variances.cwiseProduct(direction) + coupling.of_rows - observations_.predict(fields);
    const double length = size / direction.dot(product);
    correction.potential -= length * fields.potential;
    correction.flux -= length * fields.flux;
    correction.interior -= length * fields.interior;
    left -= length * product;
    const double before = std::exchange(size, left.dot(left.cwiseQuotient(variances)));
    direction = left.cwiseQuotient(variances) + size / before * direction;
  }
  return correction;
}

}  // namespace wallflux::inverse
