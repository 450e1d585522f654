#include <algorithm>
#include <cmath>
#include <cstdint>

#include "inverse/optimise/population.hpp"

namespace wallflux::inverse::optimise {
namespace {

constexpr int size = 50;
constexpr int bits = 8;
constexpr int top_level = (1 << bits) - 1;
constexpr int middle_level = 1 << (bits - 1);
constexpr double jump_rate = 0.04;
constexpr double creep_rate = 0.2;
constexpr int restart_after = 50;  // Generations without improvement.

constexpr int narrow_after = 4;  // Generations.
constexpr double narrowing = 0.25;
constexpr double widening = 2;
constexpr int edge_levels = 16;

class BinaryPopulation final : public Population {
 public:
  BinaryPopulation(Objective objective, Box box, bool narrows)
      : objective_(std::move(objective)),
        box_(std::move(box)),
        narrows_(narrows),
        length_(box_.lower.size()),
        levels_(size * length_, middle_level),
        children_(levels_),
        genes_(levels_.size()) {}

  int breed(Random& random) override {
    std::copy_n(&levels_[elite_ * length_], length_, children_.begin());
    if (narrows_ && age_ > 0 && age_ % narrow_after == 0) {
      centre_box_on_elite();
      scatter(random);
    } else if (stalled_ >= restart_after) {
      scatter(random);
    } else {
      mate(random);
    }
    levels_.swap(children_);
    evaluate();
    ++age_;
    return size;
  }

  std::span<const double> elite() const override { return elite_genes_; }
  double best() const override { return best_; }

 private:
  /// Replaces all but the elite.
  void scatter(Random& random) {
    std::generate(children_.begin() + static_cast<long>(length_), children_.end(),
                  [&] { return static_cast<std::uint8_t>(random.bits()); });
    stalled_ = 0;
  }

  /// One child per mating, of parents from a roulette wheel whose fitness is 1 / objective.
  void mate(Random& random) {
    std::vector<double> wheel(size);
    double total = 0;
    for (int i = 0; i < size; ++i) {
      total += objectives_[i] > objectives_[elite_] ? objectives_[elite_] / objectives_[i] : 1;
      wheel[i] = total;
    }
    const auto spin = [&] {
      return std::ranges::lower_bound(wheel, random.uniform() * total) - wheel.begin();
    };
    for (int child = 1; child < size; ++child) {
      const std::uint8_t* mother = &levels_[spin() * length_];
      const std::uint8_t* father = &levels_[spin() * length_];
      for (std::size_t gene = 0; gene < length_; ++gene) {
        const auto from_mother = static_cast<std::uint8_t>(random.bits());
        children_[child * length_ + gene] =
            mutate((mother[gene] & from_mother) | (father[gene] & ~from_mother), random);
      }
    }
  }

  /// A jump flips one bit, and creep moves to a neighbouring level.
  static std::uint8_t mutate(int level, Random& random) {
    if (random.uniform() < jump_rate) {
      level ^= 1 << random.index(bits);
    }
    if (random.uniform() < creep_rate) {
      level += 2 * random.index(2) - 1;
    }
    return static_cast<std::uint8_t>(std::clamp(level, 0, top_level));
  }

  void evaluate() {
    for (std::size_t first = 0; first < levels_.size(); first += length_) {
      for (std::size_t gene = 0; gene < length_; ++gene) {
        const double step = (box_.upper[gene] - box_.lower[gene]) / top_level;
        genes_[first + gene] = box_.lower[gene] + levels_[first + gene] * step;
      }
    }
    objective_(genes_, objectives_);
    elite_ = std::ranges::min_element(objectives_) - objectives_.begin();
    ++stalled_;
    if (objectives_[elite_] < best_ || elite_genes_.empty()) {
      best_ = objectives_[elite_];
      const std::span genes(&genes_[elite_ * length_], length_);
      elite_genes_.assign(genes.begin(), genes.end());
      stalled_ = 0;
    }
  }

  void centre_box_on_elite() {
    const bool at_edge = std::any_of(&children_[0], &children_[length_], [](int level) {
      return level < edge_levels || level > top_level - edge_levels;
    });
    for (std::size_t gene = 0; gene < length_; ++gene) {
      const double width = (box_.upper[gene] - box_.lower[gene]) * (at_edge ? widening : narrowing);
      box_.lower[gene] = elite_genes_[gene] - width * middle_level / top_level;
      box_.upper[gene] = box_.lower[gene] + width;
      children_[gene] = middle_level;
    }
  }

  Objective objective_;
  Box box_;
  bool narrows_;
  std::size_t length_;
  std::vector<std::uint8_t> levels_;
  std::vector<std::uint8_t> children_;
  std::vector<double> genes_;
  std::vector<double> objectives_ = std::vector<double>(size);
  std::size_t elite_ = 0;
  std::vector<double> elite_genes_;
  double best_ = infinity;
  int age_ = 0;
  int stalled_ = restart_after;  // So the first generation is a random one.
};

}  // namespace

std::unique_ptr<Population> binary_population(Objective objective, Box box) {
  return std::make_unique<BinaryPopulation>(std::move(objective), std::move(box), false);
}

std::unique_ptr<Population> narrowing_binary_population(Objective objective, Box box) {
  return std::make_unique<BinaryPopulation>(std::move(objective), std::move(box), true);
}

}  // namespace wallflux::inverse::optimise
