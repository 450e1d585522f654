#include "bem/system.hpp"

#include "bem/dense_system.hpp"

namespace wallflux::bem {

std::unique_ptr<System> factorise(const Boundary& boundary,
                                  const std::vector<Condition>& conditions, Timing& timing) {
  return std::make_unique<DenseSystem>(boundary, conditions, timing);
}

double system_memory(long nodes) { return DenseSystem::memory(nodes); }

}  // namespace wallflux::bem
