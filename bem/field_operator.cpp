#include "bem/field_operator.hpp"

#include <optional>

#include "bem/hierarchical/compressed_matrix.hpp"

namespace wallflux::bem {

struct FieldOperator::Body {
  std::vector<int> rows;
  std::vector<int> nodes;
  Clusters row_clusters;
  Clusters node_clusters;
  std::optional<CompressedMatrix> single;
  std::optional<CompressedMatrix> dipole;

  void compress(std::optional<CompressedMatrix>& matrix, LayerEntries entries,
                LayerColumn mix) const {
    for (const int node : nodes) {
      entries.columns.push_back({node, mix.single, mix.dipole});
    }
    compress_until_accurate([&](double tolerance) {
      return matrix.emplace(row_clusters, node_clusters, entries, tolerance).error_against(entries);
    });
  }
};

FieldOperator::FieldOperator(const Boundary& boundary, const std::vector<Target>& targets,
                             Response response, const std::vector<Source>& sources,
                             double most_entries)
    : of_sources_(source_influence(boundary, targets, response, sources)) {
  if (static_cast<double>(targets.size()) * boundary.size() <= most_entries) {
    full_ = layers_at(boundary, targets, response);
    return;
  }
  for (const auto& [number, nodes] : nodes_by_body(boundary)) {
    LayerEntries entries{&boundary, response};
    std::vector<int> rows;
    std::vector<Vec3> corners;
    for (int row = 0; row < std::ssize(targets); ++row) {
      if (targets[row].body == number) {
        rows.push_back(row);
        entries.rows.push_back(targets[row]);
        corners.insert(corners.end(), 2, targets[row].point);
      }
    }
    if (!rows.empty()) {
      Body& body = *bodies_.emplace_back(std::make_unique<Body>(
          Body{rows, nodes, Clusters(corners), clusters_of(boundary, nodes)}));
      body.compress(body.single, entries, {.single = 1});
      body.compress(body.dipole, entries, {.dipole = 1});
    }
  }
}

FieldOperator::~FieldOperator() = default;

double FieldOperator::memory(double targets, double nodes) {
  return 2 * (targets * nodes <= largest_full ? sizeof(double) * targets * nodes
                                              : compressed_bytes(targets, nodes));
}

Matrix FieldOperator::operator()(const Fields& fields) const {
  Matrix values = Matrix::Zero(of_sources_.rows(), fields.potential.cols());
  add_sources(of_sources_, fields.strengths, values);
  if (full_.single.size() > 0) {
    values.noalias() += full_.dipole * fields.potential;
    values.noalias() -= full_.single * fields.flux;
  }
  for (const auto& body : bodies_) {
    values(body->rows, Eigen::all) +=
        body->dipole->times(fields.potential(body->nodes, Eigen::all), false);
    values(body->rows, Eigen::all) -=
        body->single->times(fields.flux(body->nodes, Eigen::all), false);
  }
  return values;
}

}  // namespace wallflux::bem
