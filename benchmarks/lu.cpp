// The yardstick of every benchmark: LAPACK's LU of a random matrix.
// Usage: lu ORDER REPEATS. Prints the fastest time as JSON.
#include <cblas.h>
#include <f77blas.h>
#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <string>
#include <vector>

#include "core/random.hpp"
#include "core/timing.hpp"

int main(int argc, char** argv) {
  if (argc != 3) {
    fmt::print(stderr, "usage: lu ORDER REPEATS\n");
    return 2;
  }
  int order = std::stoi(argv[1]);
  std::vector<double> matrix(static_cast<std::size_t>(order) * order);
  std::vector<int> pivots(order);
  wallflux::Random random(1);
  double fastest = std::numeric_limits<double>::infinity();
  for (int repeat = std::stoi(argv[2]); repeat > 0; --repeat) {
    std::generate(matrix.begin(), matrix.end(), [&] { return random.uniform(-1, 1); });
    int status = 0;
    const double start = wallflux::clock_seconds();
    dgetrf_(&order, &order, matrix.data(), &order, pivots.data(), &status);
    fastest = std::min(fastest, wallflux::clock_seconds() - start);
    if (status != 0) {
      return 1;
    }
  }
  fmt::print("{{\"order\": {}, \"seconds\": {}, \"library\": \"{}\"}}\n", order, fastest,
             openblas_get_config());
}
