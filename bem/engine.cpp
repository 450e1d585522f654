#include "bem/engine.hpp"

namespace wallflux::bem {

Engine::Engine(std::shared_ptr<const Boundary> boundary, std::vector<Condition> conditions,
               std::vector<Source> sources)
    : boundary_(std::move(boundary)),
      conditions_(std::move(conditions)),
      sources_(std::move(sources)) {}

Fields Engine::unpack(Matrix unknowns, Matrix data) const {
  const Index columns = data.cols();
  Fields fields{std::move(unknowns), std::move(data), Matrix::Zero(std::ssize(sources_), columns),
                Matrix(0, columns)};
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

Matrix Engine::adjoint(const Fields& weights) const {
  Matrix on_unknowns = weights.potential;
  Matrix on_data = weights.flux;
  for (Index column = 0; column < on_data.cols(); ++column) {
    for (Index node = 0; node < on_data.rows(); ++node) {
      if (conditions_[node].fixed) {
        std::swap(on_unknowns(node, column), on_data(node, column));
      } else {
        on_unknowns(node, column) += conditions_[node].robin * on_data(node, column);
      }
    }
  }
  return on_data + solve_transposed(std::move(on_unknowns), weights.interior);
}

}  // namespace wallflux::bem
