#include "bem/solver.hpp"

#include "bem/error_estimate.hpp"
#include "bem/interior.hpp"

namespace wallflux::bem {
namespace {

/// D u - S q + sources
class LayerProbe final : public Probe {
 public:
  LayerProbe(const Engine& engine, const std::vector<Target>& points)
      : layers_(layers_at(engine.boundary(), points, Response::potential)),
        sources_(
            source_influence(engine.boundary(), points, Response::potential, engine.sources())) {}

  Matrix read(const Fields& fields) const override {
    return layers_.dipole * fields.potential - layers_.single * fields.flux +
           sources_ * fields.strengths;
  }
  Fields transposed(const Matrix& weights) const override {
    return {layers_.dipole.transpose() * weights, -(layers_.single.transpose() * weights)};
  }

 private:
  Layers layers_;
  Matrix sources_;
};

}  // namespace

Solver::Solver(std::shared_ptr<const Boundary> boundary, std::vector<Condition> conditions,
               std::vector<Source> sources, Timing& timing)
    : Engine(std::move(boundary), std::move(conditions), std::move(sources)),
      system_(factorise(this->boundary(), this->conditions(), timing)) {
  const Timed timed(timing, "assembly");
  source_terms_ = source_influence(this->boundary(), node_targets(this->boundary()),
                                   Response::potential, this->sources());
}

Fields Solver::solve_for(const Matrix& data, const Matrix& strengths) const {
  Matrix right_side;
  if (const std::vector<Index> filled = filled_columns(data); std::ssize(filled) == data.cols()) {
    right_side = system_->apply_data(data, Transposed::no);
  } else {  // A sink has no data.
    right_side = Matrix::Zero(data.rows(), data.cols());
    right_side(Eigen::all, filled) = system_->apply_data(data(Eigen::all, filled), Transposed::no);
  }
  if (strengths.size() > 0) {
    add_sources(source_terms_, strengths, right_side);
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

Matrix Solver::solve_transposed(Matrix on_unknowns, const Matrix& /*on_interior*/) const {
  return system_->apply_data(system_->solve(std::move(on_unknowns), Transposed::yes),
                             Transposed::yes);
}

Fields Solver::error(const Fields& fields) const {
  if (!error_estimator_) {
    error_estimator_ = std::make_shared<const ErrorEstimator>(*this);
  }
  return (*error_estimator_)(fields);
}

std::unique_ptr<Probe> Solver::probe(const std::vector<Target>& points) const {
  return std::make_unique<LayerProbe>(*this, points);
}

std::vector<Vec3> Solver::gradients(const Fields& fields, const std::vector<Target>& points) const {
  std::vector<Vec3> found;
  for (const FieldValue& value : values_inside(boundary(), sources(), fields, points)) {
    found.push_back(-value.flux);
  }
  return found;
}

}  // namespace wallflux::bem
