#include "inverse/locate/evolution.hpp"

#include <algorithm>
#include <numeric>

#include "core/parallel.hpp"
#include "core/threads.hpp"
#include "inverse/optimise/population.hpp"

namespace wallflux::inverse::locate {
namespace {

/// A dipole looks like a shift. Its squared signal costs this share of itself, so that the best
/// place is the one that needs the least, while a channel that takes no heat is still seen.
constexpr double dipole_penalty = 1e-3;
/// Keeps lines of sinks apart that the readings cannot tell apart.
constexpr double sink_penalty = 1e-11;
/// How often each channel is sought over its whole leeway, before a last search close by.
constexpr int wide_cycles = 3;
constexpr double close_spread = 0.4;

Vector penalties(const Matrix& columns) {
  Vector shares = Vector::Constant(columns.cols(), sink_penalty);
  shares.tail(SignalTable::dipoles).setConstant(dipole_penalty);
  return shares.cwiseProduct(columns.colwise().squaredNorm().transpose()).array() + 1e-100;
}

/// The least-squares misfit of the data as a function of one channel's columns, with the strengths
/// of all the others projected out once.
class ProjectedMisfit {
 public:
  ProjectedMisfit(const Vector& data, const std::vector<Matrix>& others)
      : data_(data), span_(data.size(), 0) {
    Index count = 0;
    for (const Matrix& columns : others) {
      count += columns.cols();
    }
    Matrix all = Matrix::Zero(data.size() + count, count);
    for (Index first = 0; const Matrix& columns : others) {
      all.block(0, first, data.size(), columns.cols()) = columns;
      all.bottomRows(count).diagonal().segment(first, columns.cols()) =
          penalties(columns).cwiseSqrt();
      first += columns.cols();
    }
    if (count > 0) {
      span_ = qr(std::move(all)).q.topRows(data.size());
    }
    explained_ = span_.transpose() * data;
  }

  double without() const { return std::max(0.0, data_.squaredNorm() - explained_.squaredNorm()); }
  double with(const Matrix& columns) const {
    const Matrix shared = span_.transpose().lazyProduct(columns);
    Matrix gram = columns.transpose().lazyProduct(columns) - shared.transpose().lazyProduct(shared);
    gram.diagonal() += penalties(columns);
    const Vector load =
        columns.transpose().lazyProduct(data_) - shared.transpose().lazyProduct(explained_);
    return std::max(0.0, without() - load.dot(solve(std::move(gram), load).col(0)));
  }

 private:
  Vector data_;
  Matrix span_;
  Vector explained_;
};

}  // namespace

Evolution::Evolution(const FilledBody& body, const std::vector<Passage>& passages,
                     std::size_t count, const OptimiserOptions& options)
    : body_(body),
      options_(options),
      // The weaker combinations hold detail that a line of sinks does not give.
      rows_(std::min(body.data().size(), 60 + 20 * static_cast<Index>(count))),
      seeds_(options.seed) {
  for (const Passage& passage : passages) {
    tables_.try_emplace(&passage, body, passage, rows_);
  }
}

double Evolution::evolve(Layout& layout, std::size_t channel, const Vector& data,
                         const std::vector<bool>& settled, double spread, Random& random) {
  const std::vector<bem::Target>& sensors = body_.problem().sensors.places;
  std::vector<Occupied> obstacles(sensors.begin(), sensors.end());
  std::vector<Matrix> others;
  for (std::size_t c = 0; c < layout.size(); ++c) {
    if (c != channel) {
      others.push_back(tables_.at(layout[c].passage).columns(layout[c].channel()));
      if (settled[c]) {
        obstacles.emplace_back(layout[c].channel());
      }
    }
  }
  const ProjectedMisfit misfit(data.head(rows_), others);
  Placed& own = layout[channel];
  const mesh::Leeway& leeway = own.passage->leeway;
  const std::size_t genes = leeway.shifts();
  // A trial beyond its leeway counts as at the edge, and one that is in the way as worse than none.
  const auto try_moves = [&](std::span<const double> wanted, std::vector<double>& moves) {
    moves = own.moves;
    std::ranges::copy(wanted, moves.begin());
    const double excess = leeway.confine(moves) / own.diameter();
    const mesh::Channel trial = leeway.moved(moves);
    const double blocked = intrusion(*own.passage, Occupied(trial), obstacles);
    return blocked > 0 ? (1 + misfit.without()) * (2 + blocked + excess)
                       : misfit.with(tables_.at(own.passage).columns(trial)) * (1 + excess);
  };
  std::vector<double> moves;
  const double present = try_moves(std::span(own.moves).first(genes), moves);
  if (genes == 0) {
    return present;
  }

  optimise::Box box;
  for (std::size_t k = 0; k < genes; ++k) {
    const double half = spread > 0 ? spread * own.diameter() : leeway.reach(static_cast<int>(k));
    box.lower.push_back((spread > 0 ? own.moves[k] : 0) - half);
    box.upper.push_back(box.lower.back() + 2 * half);
  }
  const auto objective = [&](std::span<const double> all, std::span<double> objectives) {
    for (std::size_t i = 0; i < objectives.size(); ++i) {
      objectives[i] = try_moves(all.subspan(i * genes, genes), moves);
    }
  };
  const auto population = options_.method == Optimiser::ga_binary
                              ? optimise::narrowing_binary_population(objective, box)
                              : optimise::real_population(objective, box);
  const int generations =
      options_.generations > 0 ? options_.generations : 6 + 4 * static_cast<int>(genes);
  for (int generation = 0; generation < generations; ++generation) {
    evaluations_ += population->breed(random);
  }
  if (population->best() >= present) {
    return present;
  }
  const double best = try_moves(population->elite(), moves);
  own.moves = moves;
  return best;
}

Evolution::Trial Evolution::run_island(Layout layout, bool from_drawing, Random& random) {
  std::vector<std::size_t> order(layout.size());
  std::vector<bool> settled;
  for (std::size_t c = 0; c < layout.size(); ++c) {
    const mesh::Leeway& leeway = layout[c].passage->leeway;
    for (int k = 0; !from_drawing && k < leeway.shifts(); ++k) {
      layout[c].moves[k] = leeway.reach(k) * random.uniform(-1, 1);
    }
    leeway.confine(layout[c].moves);
    settled.push_back(leeway.shifts() == 0);
    order[c] = c;
    std::swap(order[c], order[random.index(static_cast<int>(c) + 1)]);
  }
  double misfit = infinity;
  const int wide = layout.size() == 1 ? 1 : wide_cycles;
  for (int cycle = 0; cycle <= wide; ++cycle) {
    for (const std::size_t c : order) {
      misfit = evolve(layout, c, body_.data(), settled, cycle < wide ? 0 : close_spread, random);
      settled[c] = true;
    }
    match_to_drawings(layout);
  }
  return {std::move(layout), misfit};
}

std::vector<Evolution::Trial> Evolution::explore(const Layout& start, int islands) {
  std::vector<Random> randoms;
  for (int island = 0; island < islands; ++island) {
    randoms.emplace_back(seeds_.bits());
  }
  std::vector<Trial> trials(islands);
  parallel_for(islands, [&](long island) {
    trials[island] = run_island(start, island == 0, randoms[island]);
  });
  std::ranges::stable_sort(trials, {}, &Trial::misfit);
  return trials;
}

Evolution::Trial Evolution::replace(const Layout& layout, std::size_t channel, const Vector& data) {
  const OneThread alone;
  Random random(seeds_.bits());
  const std::vector<bool> settled(layout.size(), true);
  Trial trial{layout};
  for (const double spread : {0.0, 0.0, close_spread}) {
    trial.misfit = evolve(trial.layout, channel, data, settled, spread, random);
  }
  return trial;
}

}  // namespace wallflux::inverse::locate
