#include "bem/hierarchical/factors.hpp"

#include "bem/hierarchical/task_lu.hpp"
#include "core/progress.hpp"

namespace wallflux::bem {

Factors::Factors(const Block& matrix) : matrix_(matrix) {
  const Progress progress("factorisation");
  factorise_in_tasks(matrix);
  root_ = describe(matrix);
}

Factors::Node Factors::describe(const Block& block) {
  const int size = static_cast<int>(std::lround(std::sqrt(block.area())));
  Node node{size};
  if (block.has_quarters()) {
    for (int i = 0; i < 2; ++i) {
      node.halves.push_back(describe(block.child(i, i)));
      node.corners.push_back(block.child(1 - i, i));
    }
    return node;
  }
  Stored lower = Stored::Identity(node.size, node.size);
  block.solve_left(Block::Half::lower, lower);
  Stored both = lower;
  block.solve_left(Block::Half::upper, both);
  node.lower = lower.transpose();
  node.upper =
      wallflux::solve(node.lower.cast<double>(), both.transpose().cast<double>()).cast<float>();
  return node;
}

void Factors::solve(Stored& columns) const {
  matrix_.solve_left(Block::Half::lower, columns);
  matrix_.solve_left(Block::Half::upper, columns);
}

void Factors::solve_transposed(Stored& columns) const {
  solve_triangle(root_, true, columns);
  solve_triangle(root_, false, columns);
}

/// U^T is solved from the top down, and L^T from the bottom up.
void Factors::solve_triangle(const Node& node, bool upper, Eigen::Ref<Stored> columns) {
  if (node.halves.empty()) {
    columns = ((upper ? node.upper : node.lower) * columns).eval();
    return;
  }
  const int first = upper ? 0 : 1;
  const auto half = [&](int i) {
    return columns.middleRows(i * node.halves[0].size, node.halves[i].size);
  };
  solve_triangle(node.halves[first], upper, half(first));
  Stored rest = half(1 - first);
  node.corners[1 - first].add_product(-1, true, half(first), rest);
  solve_triangle(node.halves[1 - first], upper, rest);
  half(1 - first) = rest;
}

}  // namespace wallflux::bem
