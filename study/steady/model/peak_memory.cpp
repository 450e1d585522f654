#include "study/steady/model/peak_memory.hpp"

#include <omp.h>

#include <algorithm>

#include "bem/field_operator.hpp"
#include "inverse/steady/wall_pieces.hpp"

namespace wallflux::study::steady {
namespace {

/// The libraries and the mesher.
constexpr double program_bytes = 1.3e8;

/// The numbers that an estimate holds. The factors are fitted to the benchmarks' runs.
double estimate_entries(const MeshedPart& part, double wall_rows, double solid_nodes) {
  const inverse::SteadyProblem& problem = part.problem;
  const auto nodes = static_cast<double>(part.boundary().size());
  const auto walls = static_cast<double>(problem.walls.size());
  // Each instrument brings about a hundred uncertain inputs, and each wall a few.
  const double of_instruments = 110 * static_cast<double>(part.instruments.size());
  const int shapes =
      inverse::shapes_per_piece(part.boundary().mesh().dimension, problem.walls.size());
  const double columns = of_instruments + walls * (6 + shapes);
  const double per_column = (part.filled() ? 12 : 6) * nodes + 6 * wall_rows + 3 * solid_nodes;
  if (!inverse::is_panel(problem)) {
    return columns * per_column;
  }
  // The inputs' patterns, each thread's batch of solutions, and the dense algebra.
  const double data = 18 * walls;
  const double sinks = part.filled() ? 100 * walls : 0;
  return 1.5 * of_instruments * nodes + 32 * omp_get_max_threads() * per_column + 500 * wall_rows +
         3 * data * columns + 8 * sinks * sinks;
}

}  // namespace

double peak_memory(const MeshedPart& part) {
  const inverse::SteadyProblem& problem = part.problem;
  const auto nodes = static_cast<double>(part.boundary().size());
  double wall_rows = 0;
  for (const inverse::HiddenWall& wall : problem.walls) {
    wall_rows += static_cast<double>(problem.wall_boundary->nodes_of(wall.elements).size());
  }
  const double solid_nodes =
      problem.volume ? static_cast<double>(problem.volume->elements->nodes()) : 0;
  double entries = problem.walls.empty() ? 0 : estimate_entries(part, wall_rows, solid_nodes);
  if (problem.volume) {
    // Beside the factor: the mesh and its matrices, and the boundary.
    entries += 1.5 * problem.volume->elements->ordering->size() + 80 * nodes + 320 * solid_nodes;
    return program_bytes + sizeof(double) * entries;
  }
  // The error estimator, and the operators of filled walls.
  entries += problem.walls.empty() ? 0 : nodes * 2 * std::min(part.boundary().element_count(), 800);
  const double operators =
      part.filled() ? 2 * bem::FieldOperator::memory(std::lround(wall_rows), part.boundary().size())
                    : 0;
  return program_bytes + operators + bem::system_memory(part.boundary().size()) +
         sizeof(double) * entries;
}

}  // namespace wallflux::study::steady
