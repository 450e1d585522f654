#include "bem/hierarchical/hierarchical_system.hpp"

#include <algorithm>
#include <optional>

#include "bem/hierarchical/compressed_matrix.hpp"
#include "bem/hierarchical/factors.hpp"

namespace wallflux::bem {
namespace {

/// A or B, with each column scaled so that it acts on a potential: a flux is taken times a length.
/// Columns of S and of H then weigh alike in the compression.
struct ScaledOperator {
  using Rule = double (*)(Condition, double h, double s);

  Rule rule;
  LayerEntries entries;
  std::vector<double> scales;

  void add(const Target& target, int node, Condition condition, double length) {
    const double scale = rule(condition, 1, 0) == 0 ? 1 / length : 1;
    scales.push_back(scale);
    entries.rows.push_back(target);
    entries.columns.push_back(
        {node, scale * rule(condition, 0, 1), scale * rule(condition, -1, 0)});
    entries.diagonal.push_back(rule(condition, 0.5, 0));
  }
};

/// A smooth field that is neither uniform nor aligned with anything.
Vector trial_field(const Boundary& boundary, const std::vector<int>& nodes) {
  Vector field(nodes.size());
  for (Index i = 0; i < field.size(); ++i) {
    field[i] = 0.5 + std::sin(dot({5, 3, 4}, boundary.nodes()[nodes[i]].point) / boundary.extent());
  }
  return field;
}

}  // namespace

class HierarchicalSystem::Body {
 public:
  Body(const Boundary& boundary, const std::vector<Target>& targets,
       const std::vector<Condition>& conditions, std::vector<int> nodes, Timing& timing)
      : nodes_(std::move(nodes)), clusters_(clusters_of(boundary, nodes_)) {
    ScaledOperator a{unknown_entry, {&boundary}};
    ScaledOperator b{datum_entry, {&boundary}};
    for (const int node : nodes_) {
      a.add(targets[node], node, conditions[node], boundary.extent() / 10);
      b.add(targets[node], node, conditions[node], boundary.extent() / 10);
    }
    unknown_scales_ = Vector::Map(a.scales.data(), std::ssize(nodes_));
    data_scales_ = Vector::Map(b.scales.data(), std::ssize(nodes_)).cwiseInverse();
    const Vector trial = trial_field(boundary, nodes_);
    compress_until_accurate([&](double tolerance) {
      const Timed assembly(timing, "assembly");
      assemble(a.entries, b.entries, conditions, tolerance);
      const Vector image = unknown_->times(trial, false);
      const Timed factorisation(timing, "factorisation");
      factors_.emplace(unknown_->root());
      const double error = (inverse_times(image, false) - trial).norm() / trial.norm();
      return error_ = error <= error_ ? error_ : error;  // So that NaN is kept.
    });
  }

  void solve(Matrix& columns, bool transposed) const {
    Matrix own = columns(nodes_, Eigen::all);
    if (transposed) {
      own.array().colwise() *= unknown_scales_.array();
    }
    own = inverse_times(own, transposed);
    if (!transposed) {
      own.array().colwise() *= unknown_scales_.array();
    }
    columns(nodes_, Eigen::all) = own;
  }

  void apply_data(const Matrix& columns, bool transposed, Matrix& result) const {
    const auto own = columns(nodes_, Eigen::all);
    if (transposed) {
      result(nodes_, Eigen::all) = data_scales_.asDiagonal() * data_->times(own, true);
    } else {
      result(nodes_, Eigen::all) = data_->times(data_scales_.asDiagonal() * own, false);
    }
  }

  double error() const { return error_; }

 private:
  void assemble(LayerEntries a, LayerEntries b, const std::vector<Condition>& conditions,
                double tolerance) {
    factors_.reset();
    unknown_.emplace(clusters_, clusters_, a, tolerance);
    data_.emplace(clusters_, clusters_, b, tolerance);
    // As in the full matrices, the diagonal of H makes u = 1 and q = 0 an exact solution.
    Vector unknowns(nodes_.size());
    Vector data(nodes_.size());
    for (Index i = 0; i < data.size(); ++i) {
      const Condition condition = conditions[nodes_[i]];
      unknowns[i] = condition.fixed ? 0 : 1;
      data[i] = condition.fixed ? 1 : -condition.robin * data_scales_[i];
    }
    const Vector excess = unknown_->times(unknowns, false) - data_->times(data, false);
    for (Index i = 0; i < data.size(); ++i) {
      a.diagonal[i] -= unknown_entry(conditions[nodes_[i]], excess[i], 0);
      b.diagonal[i] -= datum_entry(conditions[nodes_[i]], excess[i], 0);
    }
    unknown_->renew_diagonal(a);
    data_->renew_diagonal(b);
    error_ = std::max(unknown_->error_against(a), data_->error_against(b));
  }

  Matrix inverse_times(const Matrix& columns, bool transposed) const {
    return map_columns(columns, clusters_, clusters_, [&](Stored part) {
      transposed ? factors_->solve_transposed(part) : factors_->solve(part);
      return part;
    });
  }

  std::vector<int> nodes_;
  Clusters clusters_;
  Vector unknown_scales_;  ///< From the scaled unknowns to the true ones.
  Vector data_scales_;     ///< From the true data to the scaled ones.
  std::optional<CompressedMatrix> unknown_;
  std::optional<CompressedMatrix> data_;
  std::optional<Factors> factors_;

  double error_ = 0;
};

HierarchicalSystem::HierarchicalSystem(const Boundary& boundary,
                                       const std::vector<Condition>& conditions, Timing& timing) {
  const std::vector<Target> targets = node_targets(boundary);
  for (auto& [body, nodes] : nodes_by_body(boundary)) {
    bodies_.push_back(
        std::make_unique<Body>(boundary, targets, conditions, std::move(nodes), timing));
  }
}

HierarchicalSystem::~HierarchicalSystem() = default;

double HierarchicalSystem::memory(long nodes) {
  const auto count = static_cast<double>(nodes);
  return 2 * compressed_bytes(count, count);
}

Matrix HierarchicalSystem::solve(Matrix columns, Transposed transposed) const {
  for (const auto& body : bodies_) {
    body->solve(columns, transposed == Transposed::yes);
  }
  return columns;
}

Matrix HierarchicalSystem::apply_data(const Matrix& columns, Transposed transposed) const {
  Matrix result(columns.rows(), columns.cols());
  for (const auto& body : bodies_) {
    body->apply_data(columns, transposed == Transposed::yes, result);
  }
  return result;
}

double HierarchicalSystem::compression_error() const {
  return (*std::ranges::max_element(bodies_, {}, &Body::error))->error();
}

}  // namespace wallflux::bem
