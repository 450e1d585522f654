#include "bem/system.hpp"

#include "bem/dense_system.hpp"
#include "bem/hierarchical/hierarchical_system.hpp"

namespace wallflux::bem {
namespace {

/// About where compression becomes the faster on two cores. It does not depend on the machine, so
/// that results do not.
constexpr long largest_dense_system = 12'000;

bool is_compressed(long nodes) { return nodes > largest_dense_system; }

}  // namespace

std::unique_ptr<System> factorise(const Boundary& boundary,
                                  const std::vector<Condition>& conditions, Timing& timing) {
  if (is_compressed(boundary.size())) {
    return std::make_unique<HierarchicalSystem>(boundary, conditions, timing);
  }
  return std::make_unique<DenseSystem>(boundary, conditions, timing);
}

double system_memory(long nodes) {
  return is_compressed(nodes) ? HierarchicalSystem::memory(nodes) : DenseSystem::memory(nodes);
}

}  // namespace wallflux::bem
