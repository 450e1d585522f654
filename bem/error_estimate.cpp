#include "bem/error_estimate.hpp"

#include "core/random.hpp"

namespace wallflux::bem {
namespace {

constexpr int most_elements = 800;
constexpr std::size_t batch_elements = 64;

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
  const Index count = std::ssize(elements_);
  on_potential_ = Matrix::Zero(count, boundary.size());
  on_flux_.resizeLike(on_potential_);
  on_strengths_.resize(count, std::ssize(solver.sources()));

  for (std::size_t first = 0; first < elements_.size(); first += batch_elements) {
    const Index rows = static_cast<Index>(std::min(batch_elements, elements_.size() - first));
    std::vector<Target> targets;
    Matrix means = Matrix::Zero(rows, 16 * rows);
    for (Index row = 0; row < rows; ++row) {
      const int e = elements_[first + row];
      const mesh::Patch& patch = boundary.patches()[e];
      const int order = boundary.order() == Order::constant ? 2 : 4;
      for (const auto& [at, weight] : mesh::quadrature_rule(patch.shape(), order)) {
        means(row, std::ssize(targets)) = weight * norm(patch.tangents(at).area()) / patch.area();
        targets.push_back({patch.point(at), boundary.mesh().elements[e].body, {}, e, at});
      }
    }
    means.conservativeResize(rows, std::ssize(targets));
    Layers layers = layers_at(boundary, targets, Response::potential);
    const Vector free_terms = layers.dipole.rowwise().sum();
    for (Index t = 0; t < free_terms.size(); ++t) {
      const mesh::Basis& basis = boundary.basis(targets[t].element);
      const mesh::PerNode shares = basis(targets[t].at);
      for (int i = 0; i < basis.size(); ++i) {
        layers.dipole(t, boundary.first_node(targets[t].element) + i) -= free_terms[t] * shares[i];
      }
    }
    const auto top = static_cast<Index>(first);
    on_potential_.middleRows(top, rows) = means * layers.dipole;
    on_flux_.middleRows(top, rows) = -means * layers.single;
    on_strengths_.middleRows(top, rows) =
        means * source_influence(boundary, targets, Response::potential, solver.sources());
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
