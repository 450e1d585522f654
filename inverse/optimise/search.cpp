#include "inverse/optimise/search.hpp"

#include <algorithm>
#include <cmath>

#include "inverse/optimise/barrier.hpp"
#include "inverse/optimise/population.hpp"

namespace wallflux::inverse::optimise {
namespace {

constexpr Index group_size = 2;
constexpr double tolerance = 1e-9;  // Of the objective.
constexpr int whitened_generations = 20000;
constexpr int epoch_generations = 400;
constexpr int raw_generations = 3000;
constexpr int raw_patience = 500;  // Generations without improvement: ten restarts.

constexpr const char* converged = "the population converged";
constexpr const char* exhausted = "the limit on generations was reached";

/// One population for each group of whitened coordinates, which minimise |z - target|^2.
class Coevolution {
 public:
  Coevolution(const Vector& target, Optimiser method) : size_(target.size()) {
    // No coordinate need move further than the root of the objective at the start.
    const double radius = target.norm();
    for (Index first = 0; first < size_; first += group_size) {
      const std::span<const double> part(&target[first], std::min(group_size, size_ - first));
      const auto objective = [part](std::span<const double> genes, std::span<double> objectives) {
        for (double& sum : objectives) {
          sum = 0;
          for (std::size_t i = 0; i < part.size(); ++i) {
            sum += (genes[i] - part[i]) * (genes[i] - part[i]);
          }
          genes = genes.subspan(part.size());
        }
      };
      const Box box{std::vector(part.size(), -radius), std::vector(part.size(), radius)};
      groups_.push_back(method == Optimiser::ga ? real_population(objective, box)
                                                : narrowing_binary_population(objective, box));
    }
  }

  /// Breeds each group whose objective is above its share of `enough`, and returns their sum.
  double breed(double enough, Random& random) {
    const auto count = static_cast<double>(groups_.size());
    double sum = 0;
    for (const auto& group : groups_) {
      if (!started_ || group->best() > enough / count) {
        evaluations_ += group->breed(random) / count;
      }
      sum += group->best();
    }
    started_ = true;
    return sum;
  }

  Vector elite() const {
    Vector z(size_);
    double* next = z.data();
    for (const auto& group : groups_) {
      next = std::ranges::copy(group->elite(), next).out;
    }
    return z;
  }

  /// In whole individuals: one from every group.
  long evaluations() const { return std::lround(evaluations_); }

 private:
  Index size_;
  std::vector<std::unique_ptr<Population>> groups_;
  bool started_ = false;
  double evaluations_ = 0;
};

/// Each epoch whitens about the best point and evolves a step from it. Without bounds one epoch is
/// enough, and a second only mends rounding.
Optimum search_whitened(const Reduced& problem, Optimiser method, std::size_t limit,
                        Random& random) {
  Barrier barrier(problem);
  Optimum result{.x = barrier.point(), .reason = converged};
  double best = problem.squares.objective(result.x);
  while (true) {
    const Triangle model = barrier.model();
    const double rounding = 1e-5 * problem.negligible(result.x);
    if (model.c.squaredNorm() + barrier.cost() <= std::max(tolerance * best, rounding)) {
      return result;
    }
    if (result.history.size() >= limit) {
      result.reason = exhausted;
      return result;
    }
    // A step must be accurate beside the slacks, which are about sqrt(weight) when whitened.
    const double enough =
        barrier.empty() ? std::max(tolerance * model.rest, rounding) / 2 : 1e-2 * barrier.weight();
    Coevolution groups(model.c, method);
    double excess = infinity;
    for (int age = 0; excess > enough && age < epoch_generations && result.history.size() < limit;
         ++age) {
      excess = groups.breed(enough, random);
      result.history.push_back(barrier.empty() ? std::min(best, model.rest + excess) : best);
    }
    result.evaluations += groups.evaluations();

    barrier.advance(solve_upper(model.r, groups.elite()));
    if (const double objective = problem.squares.objective(barrier.point()); objective < best) {
      best = objective;
      result.x = barrier.point();
    }
    result.history.back() = std::min(result.history.back(), best);
  }
}

Optimum search_raw(const Reduced& problem, std::size_t limit, Random& random) {
  const Triangle& squares = problem.squares;
  const Index n = squares.c.size();
  const auto objective = [&](std::span<const double> genes, std::span<double> objectives) {
    const Matrix fitted = squares.r * Matrix::Map(genes.data(), n, std::ssize(objectives));
    for (Index i = 0; i < fitted.cols(); ++i) {
      objectives[i] = (fitted.col(i) - squares.c).squaredNorm() + squares.rest;
    }
  };
  const auto population =
      binary_population(objective, {std::vector(problem.lower.data(), problem.lower.data() + n),
                                    std::vector(problem.upper.data(), problem.upper.data() + n)});
  Optimum result{.reason = exhausted};
  std::vector<double>& history = result.history;
  while (history.size() < limit) {
    result.evaluations += population->breed(random);
    history.push_back(population->best());
    if (history.size() > raw_patience && history.back() == history.rbegin()[raw_patience]) {
      result.reason = "ten restarts brought no improvement";
      break;
    }
  }
  result.x = problem.clamp(Vector::Map(population->elite().data(), n));
  return result;
}

}  // namespace

Optimum search(const Reduced& problem, const OptimiserOptions& options) {
  Random random(options.seed);
  const auto limit = [&](int usual) {
    return options.generations > 0 ? options.generations : usual;
  };
  if (options.method == Optimiser::ga_binary && (problem.upper - problem.lower).allFinite()) {
    return search_raw(problem, limit(raw_generations), random);
  }
  return search_whitened(problem, options.method, limit(whitened_generations), random);
}

}  // namespace wallflux::inverse::optimise
