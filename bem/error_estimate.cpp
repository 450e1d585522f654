#include "bem/error_estimate.hpp"

#include "core/random.hpp"

namespace wallflux::bem {
namespace {

constexpr int most_elements = 800;

}  // namespace

ErrorEstimator::ErrorEstimator(const Solver& solver) : solver_(solver) {
  const Boundary& boundary = solver.boundary();
  const double share = std::min(1.0, 1.0 * most_elements / boundary.element_count());
  Random random(1);
  for (int e = 0; e < boundary.element_count(); ++e) {
    if (random.uniform() < share) {
      elements_.push_back(e);
    }
  }
  stands_for_ = 1 / share;
  std::vector<Target> targets;
  std::vector<std::pair<Index, double>> shares;  // Each target's row, and its weight in that mean.
  for (Index row = 0; row < std::ssize(elements_); ++row) {
    const int e = elements_[row];
    const mesh::Patch& patch = boundary.patches()[e];
    const int order = boundary.order() == Order::constant ? 2 : 4;
    for (const auto& [at, weight] : mesh::quadrature_rule(patch.shape(), order)) {
      shares.emplace_back(row, weight * norm(patch.tangents(at).area()) / patch.area());
      targets.push_back({patch.point(at), boundary.mesh().elements[e].body, {}, e, at});
    }
  }
  const auto add_means = [&](const double* at_targets, double factor, double* means) {
    for (std::size_t t = 0; t < shares.size(); ++t) {
      means[shares[t].first] += factor * shares[t].second * at_targets[t];
    }
  };
  on_potential_ = on_flux_ = Matrix::Zero(std::ssize(elements_), boundary.size());
  const Influence influence(boundary, targets, Response::potential);
#pragma omp parallel
  {
    Columns columns;
#pragma omp for schedule(dynamic)
    for (int e = 0; e < boundary.element_count(); ++e) {
      influence.integrate(e, columns);
      for (int i = 0; i < boundary.basis(e).size(); ++i) {
        add_means(columns.dipole(i), 1, on_potential_.col(boundary.first_node(e) + i).data());
        add_means(columns.single(i), -1, on_flux_.col(boundary.first_node(e) + i).data());
      }
    }
  }
  // As in the assembly, the free term makes a uniform potential leave no residual.
  const Vector free_terms = on_potential_.rowwise().sum();
  for (Index row = 0; row < free_terms.size(); ++row) {
    const int e = elements_[row];
    for (const int node : boundary.nodes_of({e})) {
      on_potential_(row, node) -=
          free_terms[row] * boundary.nodes()[node].area / boundary.patches()[e].area();
    }
  }
  on_strengths_ = Matrix::Zero(free_terms.size(), std::ssize(solver.sources()));
#pragma omp parallel for
  for (Index s = 0; s < on_strengths_.cols(); ++s) {
    add_means(
        source_influence(boundary, targets, Response::potential, {solver.sources()[s]}).data(), 1,
        on_strengths_.col(s).data());
  }
}

Fields ErrorEstimator::operator()(const Fields& fields) const {
  const Boundary& boundary = solver_.boundary();
  const Vector residuals = on_potential_ * fields.potential.col(0) + on_flux_ * fields.flux.col(0) +
                           on_strengths_ * fields.strengths.col(0);
  Vector term = Vector::Zero(boundary.size());
  for (Index row = 0; row < residuals.size(); ++row) {
    const int e = elements_[row];
    term.segment(boundary.first_node(e), boundary.basis(e).size())
        .setConstant(stands_for_ * residuals[row]);
  }
  return solver_.correct(term);
}

}  // namespace wallflux::bem
