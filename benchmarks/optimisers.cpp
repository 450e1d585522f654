// Times the optimisers on a deconvolution, which is ill conditioned as a sink fit is.
// Usage: optimisers UNKNOWNS ga|ga-binary|direct free|bounded. Prints JSON.
#include <fmt/core.h>

#include <cmath>
#include <map>
#include <string>

#include "core/random.hpp"
#include "core/timing.hpp"
#include "inverse/optimise/optimise.hpp"

using namespace wallflux;

namespace {

/// The kernel is about six unknowns wide, and the true strengths are zero half of the time.
inverse::LeastSquares deconvolution(Index n) {
  inverse::LeastSquares problem{Matrix(4 * n, n), Vector::Zero(4 * n)};
  for (Index j = 0; j < n; ++j) {
    for (Index i = 0; i < 4 * n; ++i) {
      problem.a(i, j) = 1 / std::hypot(5.0, 0.25 * static_cast<double>(i - 4 * j));
    }
    problem.b += std::max(0.0, std::sin(0.2 * static_cast<double>(j) + 1)) * problem.a.col(j);
  }
  Random random(1);
  for (Index i = 0; i < 4 * n; ++i) {
    problem.b[i] *= 1 + 1e-4 * random.normal();
  }
  return problem;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 4) {
    fmt::print(stderr, "usage: optimisers UNKNOWNS ga|ga-binary|direct free|bounded\n");
    return 2;
  }
  const std::map<std::string, inverse::Optimiser> methods{
      {"ga", inverse::Optimiser::ga},
      {"ga-binary", inverse::Optimiser::ga_binary},
      {"direct", inverse::Optimiser::direct}};
  inverse::LeastSquares problem = deconvolution(std::stoi(argv[1]));
  if (std::string(argv[3]) == "bounded") {
    problem.lower = Vector::Zero(problem.a.cols());
  }
  const double start = clock_seconds();
  const inverse::Optimum found = inverse::minimise(problem, {methods.at(argv[2])});
  fmt::print("{{\"seconds\": {}, \"gap\": {}, \"generations\": {}}}\n", clock_seconds() - start,
             found.gap, found.history.size());
}
