#pragma once

#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "core/random.hpp"

namespace wallflux::inverse::optimise {

/// Fills `objectives`, one per individual, from `genes`, which holds each individual's in turn.
/// An objective is never negative, and the lower the fitter.
using Objective = std::function<void(std::span<const double> genes, std::span<double> objectives)>;

struct Box {
  std::vector<double> lower;
  std::vector<double> upper;
};

/// Individuals that know their problem only through its objective.
class Population {
 public:
  virtual ~Population() = default;

  /// Makes and evaluates the next generation, and returns its size. The first is drawn at random,
  /// but for one individual at the centre of the box.
  virtual int breed(Random& random) = 0;
  /// The best individual so far and its objective, once there is a generation.
  virtual std::span<const double> elite() const = 0;
  virtual double best() const = 0;
};

/// Real genes, tournament selection, blend crossover (Eshelman and Schaffer 1993), mutation on
/// every scale from the population's spread to the box, and elitism. It may leave the box.
std::unique_ptr<Population> real_population(Objective objective, Box box);

/// The recipe of Silieti (2004), section 8.2.3. Eight bits resolve a gene to 1/255 of the box.
std::unique_ptr<Population> binary_population(Objective objective, Box box);

/// The same recipe, in a box that narrows about the elite every few generations, and that widens
/// when the elite lies at its edge. It suits a few independent genes.
std::unique_ptr<Population> narrowing_binary_population(Objective objective, Box box);

}  // namespace wallflux::inverse::optimise
