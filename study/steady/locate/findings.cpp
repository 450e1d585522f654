#include "study/steady/locate/findings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/point_text.hpp"
#include "core/rounded.hpp"
#include "study/steady/locate/shapes.hpp"

namespace wallflux::study::steady {
namespace {

using inverse::locate::Layout;
using inverse::locate::Placed;

/// The search's own model leaves a little more than the noise.
constexpr double greatest_search_misfit = 3;

std::string in_millimetres(double length) { return rounded(1000 * length, 2) + " mm"; }

void warn_of(const ChannelOutcome& channel, const mesh::Leeway& leeway, const SteadyCase& input,
             std::vector<std::string>& warnings) {
  if (!channel.rivals.empty()) {
    std::vector<std::string> points;
    for (const Vec3& point : channel.rivals.front().centreline) {
      points.push_back(point_text(point, input.geometry.dimension));
    }
    warnings.push_back(fmt::format(
        "several places fit \"{}\" about equally, such as {} m; its region, wall and h hold only "
        "for the best. Narrow the search, or measure where the places would differ",
        channel.name, fmt::join(points, " to ")));
  } else if (!channel.located) {
    warnings.push_back(fmt::format(
        "the data do not decide where \"{}\" lies: its 95% region reaches {} from the place that "
        "is given. Measure closer to it",
        channel.name, in_millimetres(channel.widest_region)));
  }
  mesh::Channel found{.centreline = channel.found->centreline, .diameter = leeway.drawn().diameter};
  std::vector<double> moves = leeway.moves_to(found);
  if (const double beyond = leeway.confine(moves); beyond > channel.widest_region) {
    warnings.push_back(fmt::format(
        "the data put \"{}\" {} beyond its {}, where a better place may have been missed; widen "
        "that",
        channel.name, in_millimetres(beyond), input.geometry.region ? "region" : "search"));
  }
  if (channel.diameter && !channel.diameter_decided) {
    warnings.push_back(fmt::format(
        "the data do not decide the diameter of \"{}\", and so hardly its h; measure the diameter, "
        "and give it without diameter_search",
        channel.name));
  } else if (const mesh::Channel& drawn = leeway.drawn();
             channel.diameter &&
             (channel.diameter->low > drawn.diameter + drawn.diameter_search ||
              channel.diameter->high < drawn.diameter - drawn.diameter_search)) {
    warnings.push_back(
        fmt::format("the data put the diameter of \"{}\" beyond its diameter_search; widen that",
                    channel.name));
  }
}

}  // namespace

std::string channel_name(const SteadyCase& input, const Layout& layout, std::size_t c) {
  return layout[c].passage->leeway.drawn().name +
         (input.geometry.region ? std::to_string(c + 1) : "");
}

void add_findings(SteadyOutcome& outcome, const SteadyCase& input, const SearchModel& model,
                  const inverse::locate::Findings& findings) {
  std::vector<ChannelOutcome>& channels = outcome.search->channels;
  const Layout& layout = findings.best.layout;
  for (std::size_t c = 0; c < layout.size(); ++c) {
    const auto own =
        std::ranges::find(channels, channel_name(input, layout, c), &ChannelOutcome::name);
    if (own == channels.end()) {
      continue;
    }
    const mesh::Leeway& leeway = layout[c].passage->leeway;
    for (const Layout& rival : findings.rivals) {
      if (inverse::locate::difference({rival[c]}, {layout[c]}) > inverse::locate::rival_distance) {
        own->rivals.push_back(shape_of(rival[c].channel(), leeway.surroundings()));
        own->located = false;
      }
    }
    if (!input.geometry.region) {
      own->drawn = shape_of(leeway.drawn(), leeway.surroundings());
      own->shift = 0;
      for (std::size_t i = 0; i < own->drawn->centreline.size(); ++i) {
        own->shift =
            std::max(own->shift, distance(own->drawn->centreline[i], own->found->centreline[i]));
      }
    }
    warn_of(*own, leeway, input, outcome.warnings);
    if (std::ranges::count(findings.doubtful, layout[c].passage) > 0) {
      own->located = false;
      outcome.warnings.push_back(
          fmt::format("the data fit as well without \"{}\", so it may be solid, or too far from "
                      "the readings to "
                      "show; its results, and those of its neighbours, hold only if it is there",
                      own->name));
    }
  }
  for (const inverse::locate::Passage& passage : model.passages()) {
    if (!input.geometry.region && std::ranges::count(layout, &passage, &Placed::passage) == 0) {
      channels.push_back({passage.leeway.drawn().name,
                          shape_of(passage.leeway.drawn(), passage.leeway.surroundings())});
    }
  }
  if (input.geometry.region && std::ssize(layout) == input.geometry.region->most &&
      !findings.best.is_good()) {
    outcome.warnings.push_back(fmt::format(
        "the data ask for at least {} channels, which is geometry.detect.most; raise it",
        layout.size()));
  } else if (outcome.search->misfit > greatest_search_misfit) {
    outcome.warnings.push_back(fmt::format(
        "no layout of channels fits the data: the best leaves {:.2g} times what the noise and "
        "typical errors explain. Check the number of channels, their diameters and their search",
        outcome.search->misfit));
  }
}

}  // namespace wallflux::study::steady
