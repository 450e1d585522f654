#include "inverse/volume/volume_engine.hpp"

#include <map>
#include <set>

#include "core/progress.hpp"
#include "fem/recovery.hpp"
#include "fem/stage.hpp"

namespace wallflux::inverse {
namespace {

std::vector<mesh::SimplexPlace> cells_holding(const mesh::VolumeMesh& mesh,
                                              const std::vector<bem::Target>& points) {
  std::vector<mesh::SimplexPlace> places;
  if (!points.empty()) {
    const auto cells = mesh::SimplexLocator::of_cells(mesh);
    for (const bem::Target& target : points) {
      places.push_back(cells.nearest(target.point));
    }
  }
  return places;
}

class CellProbe final : public bem::Probe {
 public:
  CellProbe(fem::Sparse sampler, Index boundary_nodes)
      : sampler_(std::move(sampler)), boundary_nodes_(boundary_nodes) {}

  Matrix read(const bem::Fields& fields) const override {
    return sampler_.times_each(fields.interior);
  }
  bem::Fields transposed(const Matrix& weights) const override {
    const Matrix none = Matrix::Zero(boundary_nodes_, weights.cols());
    bem::Fields result{
        none, none, {}, Matrix(sampler_.rows() > 0 ? sampler_.columns : 0, weights.cols())};
    for (Index k = 0; result.interior.size() > 0 && k < weights.cols(); ++k) {
      result.interior.col(k) = sampler_.transposed_times(weights.col(k));
    }
    return result;
  }

 private:
  fem::Sparse sampler_;
  Index boundary_nodes_;
};

}  // namespace

VolumeEngine::VolumeEngine(std::shared_ptr<const bem::Boundary> boundary, VolumeModel model,
                           bem::Kirchhoff reference, std::vector<bem::Condition> conditions,
                           Timing& timing)
    : Engine(std::move(boundary), std::move(conditions), {}),
      model_(std::move(model)),
      reference_(std::move(reference)),
      sampler_(this->boundary(), model_.elements->nodes()),
      factor_(*model_.elements->ordering) {
  {
    const Timed timed(timing, "assembly");
    assemble();
  }
  const Timed timed(timing, "factorisation");
  const Progress progress("factorisation");
  fem::Sparse isolated = matrix_;
  fem::isolate(isolated, fixed_nodes_);
  factor_.factorise(isolated);
  if (!fixed_nodes_.empty()) {
    std::map<int, int> rows;
    for (const int node : fixed_nodes_) {
      rows.emplace(node, rows.size());
    }
    std::vector<fem::Sparse::Entry> entries;
    sampler_.for_each_product(areas_.cwiseProduct(is_fixed_), [&](int i, int j, double value) {
      entries.push_back({rows[i], rows[j], value});
    });
    const fem::Sparse mass(std::ssize(rows), std::ssize(rows), entries);
    fixed_mass_.emplace(mass).factorise(mass);
  }
}

void VolumeEngine::assemble() {
  const Index size = boundary().size();
  areas_ = is_fixed_ = Vector(size);
  Vector conductances(size);
  std::set<int> fixed;
  for (int node = 0; node < size; ++node) {
    const mesh::Element& element = boundary().mesh().elements[boundary().nodes()[node].element];
    const bem::Condition& condition = conditions()[node];
    if (condition.fixed) {
      fixed.insert(element.points.begin(),
                   element.points.begin() + mesh::point_count(element.shape));
    }
    areas_[node] = boundary().nodes()[node].area;
    is_fixed_[node] = condition.fixed ? 1 : 0;
    conductances[node] = condition.robin * areas_[node];
  }
  fixed_nodes_.assign(fixed.begin(), fixed.end());
  if (model_.temperature.size() == 0) {
    model_.temperature = Vector::Constant(model_.elements->nodes(), reference_.temperature(0));
  }
  matrix_ = fem::Conduction(*model_.elements, model_.solid)
                .matrix(reference_.conductivity(), model_.temperature);
  sampler_.for_each_product(conductances,
                            [&](int i, int j, double value) { matrix_.at(i, j) += value; });
}

Matrix VolumeEngine::on_fixed_surfaces(Matrix loads) const {
  Matrix values = loads(fixed_nodes_, Eigen::all);
  fixed_mass_->solve(values);
  loads.setZero();
  loads(fixed_nodes_, Eigen::all) = values;
  return loads;
}

std::pair<Matrix, Matrix> VolumeEngine::unknowns_for(const Matrix& data,
                                                     const Matrix& loads) const {
  const Vector is_free = 1 - is_fixed_.array();
  Matrix right = sampler_.spread(-is_free.cwiseProduct(areas_), data);
  if (loads.size() > 0) {
    right += loads;
  }
  if (fixed_nodes_.empty()) {
    factor_.solve(right);
    return {sampler_.sample(right), std::move(right)};
  }
  const Matrix held = on_fixed_surfaces(sampler_.spread(is_fixed_.cwiseProduct(areas_), data));
  Matrix interior = right - matrix_.times_each(held);
  interior(fixed_nodes_, Eigen::all) = held(fixed_nodes_, Eigen::all);
  factor_.solve(interior);
  const Matrix flux = on_fixed_surfaces(right - matrix_.times_each(interior));
  return {is_free.asDiagonal() * sampler_.sample(interior) +
              is_fixed_.asDiagonal() * sampler_.sample(flux),
          std::move(interior)};
}

bem::Fields VolumeEngine::solve_for(const Matrix& data, const Matrix& strengths) const {
  auto [unknowns, interior] = unknowns_for(data, strengths);
  bem::Fields fields = unpack(std::move(unknowns), data);
  fields.strengths = Matrix::Zero(1, data.cols());
  if (strengths.size() > 0) {
    fields.strengths = strengths.colwise().sum();
  }
  fields.interior = std::move(interior);
  return fields;
}

/// Two solutions satisfy sum of W (q u* - q* u) = loads . U* - loads* . U, so the adjoint is one
/// more solution, with the weights as its data.
Matrix VolumeEngine::solve_transposed(Matrix on_unknowns, const Matrix& on_interior) const {
  const Vector signed_areas = (2 * is_fixed_.array() - 1) * areas_.array();
  on_unknowns.array().colwise() /= signed_areas.array();
  return signed_areas.asDiagonal() * unknowns_for(on_unknowns, on_interior).first;
}

bem::Fields VolumeEngine::error(const bem::Fields& fields) const {
  return solve(Matrix::Zero(boundary().size(), 1),
               fem::loads_of_error(*model_.elements, model_.solid,
                                   interior_temperature(reference_, fields)));
}

std::unique_ptr<bem::Probe> VolumeEngine::probe(const std::vector<bem::Target>& points) const {
  return std::make_unique<CellProbe>(
      model_.elements->node_sampler(cells_holding(model_.mesh(), points)), boundary().size());
}

std::vector<Vec3> VolumeEngine::gradients(const bem::Fields& fields,
                                          const std::vector<bem::Target>& points) const {
  const fem::RecoveredGradient gradient(model_.mesh(), fields.interior.col(0));
  std::vector<Vec3> found;
  for (const mesh::SimplexPlace& place : cells_holding(model_.mesh(), points)) {
    found.push_back(gradient.in_cell(place.element, place.at));
  }
  return found;
}

}  // namespace wallflux::inverse
