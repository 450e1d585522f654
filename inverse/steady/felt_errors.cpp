#include "inverse/steady/felt_errors.hpp"

#include <algorithm>

namespace wallflux::inverse {
namespace {

/// How the weights of one territory feel the errors at the nodes of its blocks.
struct Feeling {
  std::vector<const Observations::Block*> blocks;
  Matrix by_node;  ///< (the blocks' nodes in turn, combinations)
  SymmetricEigen parts;
};

Feeling feeling_of(const OnRows& weights, const Observations& observations,
                   const Vector& envelope) {
  Feeling feeling;
  Index nodes = 0;
  for (const Observations::Block& block : observations.blocks()) {
    if (block.rows() > 0 && std::ranges::binary_search(weights.rows, block.first_row)) {
      feeling.blocks.push_back(&block);
      nodes += block.nodes();
    }
  }
  feeling.by_node.resize(nodes, weights.values.cols());
  for (Index first = 0; const Observations::Block* block : feeling.blocks) {
    const auto own =
        weights.values.middleRows(place_in(weights.rows, block->first_row), block->rows());
    feeling.by_node.middleRows(first, block->nodes()) =
        envelope.segment(block->first_node, block->nodes()).asDiagonal() *
        Matrix(block->of_temperature.transpose().lazyProduct(own));
    first += block->nodes();
  }
  feeling.parts = symmetric_eigen(inner_products(feeling.by_node));
  return feeling;
}

}  // namespace

std::map<std::size_t, Matrix> felt_errors(const SteadyProblem& problem,
                                          const Observations& observations, const DataSpace& space,
                                          const UncertainInput& input) {
  struct Combination {
    double strength;
    std::size_t territory;
    Index index;
  };
  std::vector<Feeling> feelings;
  std::vector<Combination> all;
  for (const OnRows& weights : space.weights()) {
    const Vector strengths =
        feelings.emplace_back(feeling_of(weights, observations, input.envelope)).parts.values;
    for (Index k = 0; k < strengths.size(); ++k) {
      all.push_back({strengths[k], feelings.size() - 1, k});
    }
  }
  std::ranges::stable_sort(all, std::greater(), &Combination::strength);

  std::map<std::size_t, Matrix> errors;
  for (std::size_t m = 0; m < problem.measured.size(); ++m) {
    errors[m] = Matrix::Zero(problem.boundary->size(), input.prior.size());
  }
  for (Index j = 0; j < std::min(input.prior.size(), std::ssize(all)); ++j) {
    if (!(all[j].strength > 1e-12 * all[0].strength)) {
      break;
    }
    const Feeling& feeling = feelings[all[j].territory];
    const Vector unit =
        feeling.by_node * feeling.parts.vectors.col(all[j].index) / std::sqrt(all[j].strength);
    for (Index first = 0; const Observations::Block* block : feeling.blocks) {
      errors[block->entry].col(j).segment(block->first_node, block->nodes()) =
          input.envelope.segment(block->first_node, block->nodes())
              .cwiseProduct(unit.segment(first, block->nodes()));
      first += block->nodes();
    }
  }
  return errors;
}

}  // namespace wallflux::inverse
