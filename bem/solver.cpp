#include "bem/solver.hpp"

namespace wallflux::bem {

Solver::Solver(std::shared_ptr<const Boundary> boundary, std::vector<Condition> conditions,
               std::vector<Source> sources, Timing& timing)
    : boundary_(std::move(boundary)),
      conditions_(std::move(conditions)),
      sources_(std::move(sources)),
      system_(factorise(*boundary_, conditions_, timing)) {
  const Timed timed(timing, "assembly");
  source_terms_ =
      source_influence(*boundary_, node_targets(*boundary_), Response::potential, sources_);
}

Fields Solver::unpack(Matrix unknowns, Matrix data) const {
  const Index columns = data.cols();
  Fields fields{std::move(unknowns), std::move(data), Matrix::Zero(std::ssize(sources_), columns)};
  for (Index column = 0; column < columns; ++column) {
    for (Index node = 0; node < fields.flux.rows(); ++node) {
      if (conditions_[node].fixed) {
        std::swap(fields.potential(node, column), fields.flux(node, column));
      } else {
        fields.flux(node, column) += conditions_[node].robin * fields.potential(node, column);
      }
    }
  }
  return fields;
}

Fields Solver::solve(const Matrix& data, const Matrix& strengths) const {
  Matrix right_side = system_->apply_data(data, Transposed::no);
  if (strengths.size() > 0) {
    right_side.noalias() += source_terms_ * strengths;
  }
  Fields fields = unpack(system_->solve(std::move(right_side), Transposed::no), data);
  if (strengths.size() > 0) {
    fields.strengths = strengths;
  }
  return fields;
}

Fields Solver::correct(Matrix term) const {
  Matrix no_data = Matrix::Zero(term.rows(), term.cols());
  return unpack(system_->solve(std::move(term), Transposed::no), std::move(no_data));
}

Matrix Solver::adjoint(const Matrix& on_potential, const Matrix& on_flux) const {
  Matrix on_unknowns = on_potential;
  Matrix on_data = on_flux;
  for (Index node = 0; node < on_data.rows(); ++node) {
    if (conditions_[node].fixed) {
      on_unknowns.row(node).swap(on_data.row(node));
    } else {
      on_unknowns.row(node) += conditions_[node].robin * on_flux.row(node);
    }
  }
  return on_data + system_->apply_data(system_->solve(std::move(on_unknowns), Transposed::yes),
                                       Transposed::yes);
}

}  // namespace wallflux::bem
