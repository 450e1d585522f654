#include "bem/field.hpp"

#include <algorithm>

#include "core/progress.hpp"

namespace wallflux::bem {
namespace {

/// Fills `layers` with the columns of the elements from `first` up to `end`.
void fill(const Boundary& boundary, const Influence& influence, Index rows, int first, int end,
          Layers& layers) {
  const int offset = boundary.first_node(first);
  layers.single.resize(rows, boundary.first_node(end) - offset);
  layers.dipole.resizeLike(layers.single);
#pragma omp parallel
  {
    Columns columns;
#pragma omp for schedule(dynamic)
    for (int e = first; e < end; ++e) {
      influence.integrate(e, columns);
      for (int i = 0; i < boundary.basis(e).size(); ++i) {
        const int column = boundary.first_node(e) - offset + i;
        layers.single.col(column) = Vector::Map(columns.single(i), rows);
        layers.dipole.col(column) = Vector::Map(columns.dipole(i), rows);
      }
    }
  }
}

/// Adds factor left right to `sum`, unless `right` is all zero, as an insulated face's flux is.
void add_product(Matrix& sum, double factor, const Matrix& left,
                 const Eigen::Ref<const Matrix>& right) {
  if (!right.isZero(0)) {
    sum.noalias() += factor * left * right;
  }
}

}  // namespace

Matrix source_influence(const Boundary& boundary, const std::vector<Target>& targets,
                        Response response, const std::vector<Source>& sources) {
  const Kernel kernel = Kernel::of(boundary, response);
  Matrix result(targets.size(), sources.size());
#pragma omp parallel for if (result.size() > 10000)
  for (Index s = 0; s < result.cols(); ++s) {
    for (Index t = 0; t < result.rows(); ++t) {
      const Target& target = targets[t];
      result(t, s) =
          target.body != sources[s].body
              ? 0
              : evaluate_kernel(kernel, sources[s].point - target.point, {}, target.direction)
                    .single;
    }
  }
  return result;
}

void add_sources(const Matrix& influence, const Matrix& strengths, Matrix& values) {
  for (Index first = 0, end = 0; first < strengths.rows(); first = end + 1) {
    for (end = first; end < strengths.rows() && !strengths.row(end).isZero(0);) {
      ++end;
    }
    if (end > first) {
      values.noalias() +=
          influence.middleCols(first, end - first) * strengths.middleRows(first, end - first);
    }
  }
}

Layers layers_at(const Boundary& boundary, std::vector<Target> targets, Response response) {
  const Index rows = std::ssize(targets);
  Layers layers{Matrix(0, boundary.size()), Matrix(0, boundary.size())};
  if (rows > 0) {
    fill(boundary, Influence(boundary, std::move(targets), response), rows, 0,
         boundary.element_count(), layers);
  }
  return layers;
}

Matrix evaluate(const Boundary& boundary, const std::vector<Target>& targets, Response response,
                const std::vector<Source>& sources, const Fields& fields) {
  // Blocks of the operators are made, used and dropped, so memory does not grow with their area.
  constexpr Index block_targets = 4096;
  constexpr int block_elements = 48;
  const Index count = std::ssize(targets);
  Matrix result(count, fields.potential.cols());
  Progress progress("field values", count * boundary.element_count());
  Layers layers;
  for (Index top = 0; top < count; top += block_targets) {
    const Index rows = std::min(block_targets, count - top);
    std::vector<Target> block(targets.begin() + top, targets.begin() + top + rows);
    Matrix sum = source_influence(boundary, block, response, sources) * fields.strengths;
    const Influence influence(boundary, std::move(block), response);
    for (int first = 0; first < boundary.element_count(); first += block_elements) {
      const int end = std::min(first + block_elements, boundary.element_count());
      fill(boundary, influence, rows, first, end, layers);
      const Index node = boundary.first_node(first);
      add_product(sum, 1, layers.dipole, fields.potential.middleRows(node, layers.dipole.cols()));
      add_product(sum, -1, layers.single, fields.flux.middleRows(node, layers.single.cols()));
      progress.advance(rows * (end - first));
    }
    result.middleRows(top, rows) = sum;
  }
  return result;
}

}  // namespace wallflux::bem
