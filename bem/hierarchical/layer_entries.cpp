#include "bem/hierarchical/layer_entries.hpp"

#include <algorithm>

namespace wallflux::bem {

Influence LayerEntries::influence_on(std::span<const int> row_indices) const {
  std::vector<Target> targets;
  targets.reserve(row_indices.size());
  for (const int row : row_indices) {
    targets.push_back(rows[row]);
  }
  return {*boundary, std::move(targets), response};
}

void LayerEntries::fill(std::span<const int> row_indices, std::span<const int> column_indices,
                        double* block) const {
  fill(influence_on(row_indices), row_indices, column_indices, block);
}

void LayerEntries::fill(const Influence& influence, std::span<const int> row_indices,
                        std::span<const int> column_indices, double* block) const {
  thread_local Columns integrals;
  int integrated = -1;
  for (const int index : column_indices) {
    const LayerColumn& column = columns[index];
    const int element = boundary->nodes()[column.node].element;
    if (element != integrated) {
      influence.integrate(element, integrals);
      integrated = element;
    }
    const double* single = integrals.single(column.node - boundary->first_node(element));
    const double* dipole = integrals.dipole(column.node - boundary->first_node(element));
    for (std::size_t i = 0; i < row_indices.size(); ++i) {
      const bool on_diagonal = row_indices[i] == index && !diagonal.empty();
      *block++ = column.single * single[i] + column.dipole * dipole[i] +
                 (on_diagonal ? diagonal[index] : 0);
    }
  }
}

}  // namespace wallflux::bem
