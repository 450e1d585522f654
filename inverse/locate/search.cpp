#include "inverse/locate/search.hpp"

#include <algorithm>

#include "core/progress.hpp"
#include "inverse/locate/evolution.hpp"

namespace wallflux::inverse::locate {
namespace {

constexpr int islands = 8;
/// Layouts closer than so many diameters lead to the same minimum.
constexpr double same_basin = 0.35;
/// The islands' misfits are rough, so all within this factor of the best get a local fit.
constexpr double promising_factor = 4;
constexpr std::size_t most_starts = 4;
/// In squared standard deviations: a cost that is higher by less than this fits about as well.
constexpr double equal_cost = 10;
/// A rival lies this many standard deviations from the best.
constexpr double rival_score = 4;
/// What a further channel must gain for each parameter. A search over all places gains up to about
/// 2 ln(places) by chance, and this leaves room above that for the model's error.
constexpr double gain_per_parameter = 10;
/// A layout whose linear model promises no less than this many times the best cost is given up.
constexpr double hopeless_factor = 10;
/// Too few channels may fit hardly better than still fewer. So above this variance the count rises
/// whatever each gains.
constexpr double poor_variance = 3;

Placed as_drawn(const Passage& passage) {
  return {&passage, std::vector<double>(passage.leeway.size())};
}

/// The local fits of layouts with the same channels, the best first.
class Contest {
 public:
  Contest(const FilledBody& body, Findings& findings) : body_(body), findings_(findings) {}

  const LocalFit& best() const { return fits_.front(); }
  bool is_empty() const { return fits_.empty() || std::isinf(best().cost); }

  /// Skips a layout like one that was tried or found before.
  void enter(Layout layout) {
    match_to_drawings(layout);
    const auto is_like = [&](const Layout& other) {
      return difference(layout, other) < same_basin;
    };
    if (std::ranges::any_of(starts_, is_like) ||
        std::ranges::any_of(fits_, is_like, &LocalFit::layout)) {
      return;
    }
    LocalFit fit = fit_locally(body_, layout);
    if (std::isfinite(fit.cost)) {
      starts_.push_back(std::move(layout));
      ++findings_.local_fits;
      fits_.push_back(std::move(fit));
      std::ranges::stable_sort(fits_, {}, &LocalFit::cost);
    }
  }

  void enter_promising(const std::vector<Evolution::Trial>& trials) {
    const std::size_t enough = starts_.size() + most_starts;
    for (const Evolution::Trial& trial : trials) {
      const bool promising = trial.misfit < promising_factor * trials.front().misfit + equal_cost;
      if (starts_.size() < enough && (promising || is_empty())) {
        enter(trial.layout);
      }
    }
  }

  /// A weak channel may have been lost in the rough model of the strong ones. So while the fit is
  /// poor, each is sought again in what the others' exact signals leave of the data.
  void seek_again(Evolution& evolution) {
    for (std::size_t c = 0; !is_empty() && !best().is_good() && c < best().layout.size(); ++c) {
      enter(
          evolution.replace(best().layout, c, best().residual + best().channels[c].signal).layout);
    }
  }

  std::vector<Layout> rivals() const {
    std::vector<Layout> found;
    for (const LocalFit& fit : fits_) {
      const auto is_like = [&](const Layout& other) {
        return difference(fit.layout, other) < same_basin;
      };
      if (fit.cost < best().cost + equal_cost * best().variance() && is_apart(fit.layout) &&
          std::ranges::none_of(found, is_like)) {
        found.push_back(fit.layout);
      }
    }
    return found;
  }

 private:
  bool is_apart(const Layout& layout) const {
    for (std::size_t c = 0; c < layout.size(); ++c) {
      for (int k = 0; k < layout[c].passage->leeway.shifts(); ++k) {
        if (std::abs(layout[c].moves[k] - best().layout[c].moves[k]) >
            std::max(rival_score * best().channels[c].deviations[k],
                     rival_distance * layout[c].diameter())) {
          return true;
        }
      }
    }
    return false;
  }

  const FilledBody& body_;
  Findings& findings_;
  std::vector<Layout> starts_;
  std::vector<LocalFit> fits_;
};

bool is_blocked(const LocalFit& fit, std::size_t channel) {
  std::vector<double> others;
  for (std::size_t c = 0; c < fit.layout.size(); ++c) {
    if (c != channel && fit.layout[c].passage->has_fluid) {
      others.push_back(fit.channels[c].value);
    }
  }
  return fit.layout[channel].passage->has_fluid &&
         fit.channels[channel].high < blocked_coefficient(others);
}

double loss(const LocalFit& from, const LocalFit& to) {
  return (to.cost - from.cost) / std::min(from.variance(), to.variance());
}

/// Whether the marginal likelihood clearly prefers one fit to the other.
bool is_likelier(const LocalFit& one, const LocalFit& other) {
  return loss(other, one) + one.complexity - other.complexity < -equal_cost;
}

/// An error of an input can stand in for a deep channel. But as in the final fit, none is assumed
/// where the data fit without it.
bool is_likelier_if_exact(const FilledBody& body, const LocalFit& one, const LocalFit& other) {
  const FitOptions exact{.typical_errors = false};
  const LocalFit strict = fit_locally(body, one.layout, exact);
  return strict.variance() < poor_variance &&
         is_likelier(strict, fit_locally(body, other.layout, exact));
}

/// Tries the data without each channel. If they fit as well, it is taken out where it is blocked or
/// the marginal likelihood speaks clearly against it, since any place for it would be made up.
/// Otherwise it is doubtful.
void drop_solid_channels(const FilledBody& body, Findings& findings) {
  LocalFit& best = findings.best;
  for (std::size_t c = best.layout.size(); c-- > 0;) {
    const Placed& own = best.layout[c];
    if (own.moves.empty()) {
      continue;
    }
    Layout fewer = best.layout;
    fewer.erase(fewer.begin() + static_cast<long>(c));
    const double margin = equal_cost + 2 * static_cast<double>(own.moves.size());
    LocalFit without =
        fit_locally(body, std::move(fewer), {hopeless_factor * (best.cost + margin)});
    ++findings.local_fits;
    if (loss(best, without) > margin) {
      continue;
    }
    if (is_blocked(best, c) || is_likelier(without, best) ||
        is_likelier_if_exact(body, without, best)) {
      best = std::move(without);
      findings.rivals.clear();
    } else {
      findings.doubtful.push_back(own.passage);
    }
  }
}

}  // namespace

std::vector<bem::Target> sample_places(const std::vector<Passage>& passages, std::size_t count) {
  const bool is_plane = passages.front().leeway.drawn().centreline.size() == 1;
  const std::size_t each =
      std::min<std::size_t>((is_plane ? 50 : 130) * count, 600) / passages.size();
  std::vector<bem::Target> samples;
  Random random(1);
  for (const Passage& passage : passages) {
    const std::size_t wanted = samples.size() + std::max<std::size_t>(each, 20);
    for (int attempt = 0; samples.size() < wanted && attempt < 100'000; ++attempt) {
      Placed placed = as_drawn(passage);
      for (int k = 0; k < passage.leeway.shifts(); ++k) {
        placed.moves[k] = passage.leeway.reach(k) * random.uniform(-1, 1);
      }
      const mesh::Bore bore(placed.channel(), {}, 8);
      const double along = random.uniform(0.01, 0.99) * bore.sweep().length();
      Vec3 point = bore.sweep().point(along, random.uniform(0, 2 * pi), 0.3 * placed.diameter());
      point.z = is_plane ? 0 : point.z;
      if (passage.leeway.surroundings().depth(point).value > 0.3 * placed.diameter()) {
        samples.push_back({point, passage.leeway.surroundings().body()});
      }
    }
  }
  return samples;
}

Findings find_channels(const FilledBody& body, const std::vector<Passage>& passages,
                       const OptimiserOptions& options) {
  const Progress progress("search");
  Layout drawing;
  std::ranges::transform(passages, std::back_inserter(drawing), as_drawn);
  Findings findings;
  Contest contest(body, findings);
  if (options.method != Optimiser::direct) {
    Evolution evolution(body, passages, passages.size(), options);
    contest.enter_promising(evolution.explore(drawing, islands));
    contest.seek_again(evolution);
    findings.evaluations = evolution.evaluations();
  }
  if (contest.is_empty() || !contest.best().is_good()) {
    contest.enter(drawing);
  }
  if (!contest.is_empty()) {
    findings.best = contest.best();
    findings.rivals = contest.rivals();
    drop_solid_channels(body, findings);
  }
  return findings;
}

Findings detect_channels(const FilledBody& body, const std::vector<Passage>& region, int most,
                         const OptimiserOptions& options) {
  const Progress progress("search");
  const Passage& passage = region.front();
  const double price = gain_per_parameter * (passage.leeway.size() + 1);
  Findings findings{fit_locally(body, {})};
  findings.costs.push_back(findings.best.cost);
  Evolution evolution(body, region, most, options);
  LocalFit last = findings.best;
  for (int count = 1; count <= most; ++count) {
    const int refused = count - 1 - static_cast<int>(findings.best.layout.size());
    if (refused >= (findings.best.is_good() ? 1 : 2) && findings.best.variance() < poor_variance) {
      break;
    }
    Contest contest(body, findings);
    Layout grown = last.layout;
    grown.push_back(as_drawn(passage));
    contest.enter(evolution.replace(grown, count - 1, last.residual).layout);
    if (!last.is_good()) {
      contest.enter_promising(evolution.explore(grown, islands));
    }
    if (contest.is_empty()) {
      break;
    }
    last = contest.best();
    findings.costs.push_back(last.cost);
    if (findings.best.cost - last.cost > (refused + 1) * price * last.variance()) {
      findings.best = last;
      findings.rivals = contest.rivals();
    }
  }
  findings.evaluations = evolution.evaluations();
  return findings;
}

}  // namespace wallflux::inverse::locate
