#include "report/locate/channels.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/point_text.hpp"
#include "report/locate/pictures.hpp"
#include "report/presentation.hpp"

namespace wallflux::report::steady {
namespace {

using study::steady::ChannelOutcome;
using Rows = std::vector<std::vector<double>>;

Rows rows_of(const std::vector<Vec3>& points, int dimension) {
  Rows rows;
  for (const Vec3& point : points) {
    rows.push_back({point.x, point.y, point.z});
    rows.back().resize(dimension);
  }
  return rows;
}

std::string in_mm(double length, int digits = 3) { return rounded(millimetres * length, digits); }

std::string banded_mm(const study::BandedValue& length) {
  return plus_minus(
      {millimetres * length.value, millimetres * length.low, millimetres * length.high});
}

void add_to_summary(const ChannelOutcome& channel, int dimension, Summary& summary) {
  const auto set = [&](const std::string& key, Summary::Value value) {
    summary.set({"surfaces", channel.name, key}, std::move(value));
  };
  const auto set_with_band = [&](const std::string& key, const study::BandedValue& quantity) {
    set(key, quantity.value);
    set(key + "_low", quantity.low);
    set(key + "_high", quantity.high);
  };
  set("located", channel.located);
  if (channel.drawn) {
    set("centreline_drawn", rows_of(channel.drawn->centreline, dimension));
    set("least_wall_drawn", channel.drawn->least_wall);
  }
  if (!channel.found) {
    set("blocked", true);
    return;
  }
  set("centreline", rows_of(channel.found->centreline, dimension));
  for (const int k : {0, 1}) {
    std::vector<Vec3> semi_axes;
    for (const std::array<Vec3, 2>& region : channel.regions) {
      semi_axes.push_back(region[k]);
    }
    set(k == 0 ? "region_major" : "region_minor", rows_of(semi_axes, dimension));
  }
  set("shift", channel.shift);
  set_with_band("least_wall", channel.least_wall);
  set("least_wall_surface", channel.thinnest_surface);
  set("least_wall_place", rows_of({channel.thinnest_place}, dimension).front());
  if (channel.diameter) {
    set_with_band("diameter", *channel.diameter);
    set("diameter_decided", channel.diameter_decided);
  }
  for (std::size_t k = 0; k < channel.rivals.size(); ++k) {
    summary.set({"surfaces", channel.name, "other_centrelines", std::to_string(k + 1)},
                rows_of(channel.rivals[k].centreline, dimension));
  }
}

std::string sentence_on(const ChannelOutcome& channel, int dimension) {
  if (!channel.found) {
    return channel.name + " is blocked: it takes no heat, and the data show no void there either";
  }
  std::vector<std::string> points;
  for (const Vec3& point : channel.found->centreline) {
    points.push_back(point_text(millimetres * point, dimension));
  }
  std::string line = fmt::format(
      "{} {} {} {} mm, to within {} mm{}; least wall {} mm, under \"{}\"{}", channel.name,
      channel.located ? "lies" : "is not located; it may lie", dimension == 2 ? "at" : "from",
      fmt::join(points, " to "), in_mm(channel.widest_region, 2),
      channel.drawn ? fmt::format(", and {} mm from its drawing", in_mm(channel.shift, 2)) : "",
      banded_mm(channel.least_wall), channel.thinnest_surface,
      channel.drawn ? fmt::format(" (drawn {} mm)", in_mm(channel.drawn->least_wall)) : "");
  if (channel.diameter) {
    line += channel.diameter_decided ? "; diameter " + banded_mm(*channel.diameter) + " mm"
                                     : "; diameter not decided by the data";
  }
  return line;
}

Sheet sheet_of(const std::vector<ChannelOutcome>& channels, int dimension) {
  Field names{"channel"};
  Field major{"region_major", "m"};
  Field minor{"region_minor", "m"};
  std::vector<Vec3> found;
  std::vector<Vec3> drawn;
  for (const ChannelOutcome& channel : channels) {
    for (std::size_t i = 0; channel.found && i < channel.regions.size(); ++i) {
      names.text.push_back(channel.name);
      found.push_back(channel.found->centreline[i]);
      drawn.push_back(channel.drawn ? channel.drawn->centreline[i]
                                    : Vec3{missing, missing, missing});
      major.values.push_back(norm(channel.regions[i][0]));
      minor.values.push_back(norm(channel.regions[i][1]));
    }
  }
  Sheet sheet{"channels",
              {names},
              "The centrelines as found",
              "Each point lies, with 95% probability, in an ellipse of these two semi-axes."};
  std::ranges::move(coordinate_columns(found, dimension), std::back_inserter(sheet.columns));
  sheet.columns.insert(sheet.columns.end(), {major, minor});
  for (Field& column : coordinate_columns(drawn, dimension)) {
    column.name += "_drawn";
    sheet.columns.push_back(std::move(column));
  }
  return sheet;
}

void add_detection(const study::steady::SearchOutcome& search, Result& result) {
  const long count = std::ssize(search.channels);
  result.summary.set({"search", "channels"}, count);
  result.summary.set({"search", "costs"}, search.costs);
  result.headline.insert(result.headline.begin(),
                         count == 0 ? "The data support no channel in the region."
                                    : fmt::format("The data support {} channel{} in the region.",
                                                  count, count == 1 ? "" : "s"));
  Curve costs{.name = "Best layout", .y = search.costs, .style = Curve::Style::markers};
  for (std::size_t n = 0; n < search.costs.size(); ++n) {
    costs.x.push_back(static_cast<double>(n));
  }
  result.plots.push_back({Part::method,
                          "How many channels",
                          "A further channel is accepted only if it lowers the cost clearly.",
                          {"Channels"},
                          {"Cost", "", true},
                          {costs}});
}

}  // namespace

void add_channels(const study::steady::SearchOutcome& search, const study::SteadyCase& input,
                  Result& result) {
  const int dimension = input.geometry.dimension;
  std::vector<std::string> lines;
  for (const ChannelOutcome& channel : search.channels) {
    add_to_summary(channel, dimension, result.summary);
    lines.push_back(sentence_on(channel, dimension));
  }
  result.headline.insert(result.headline.begin(), lines.begin(), lines.end());
  if (input.geometry.region) {
    add_detection(search, result);
  }
  if (search.evaluations > 0) {
    result.headline.push_back(fmt::format(
        "The genetic algorithm tried {} places on one factorisation.", search.evaluations));
  }
  result.summary.set({"seed"}, static_cast<long>(input.method.optimiser.seed));
  result.summary.set({"search", "evaluations"}, search.evaluations);
  result.summary.set({"search", "local_fits"}, search.local_fits);
  result.summary.set({"search", "unknowns"}, search.unknowns);
  result.summary.set({"search", "misfit"}, search.misfit);
  result.summary.set({"search", "meshes"}, search.meshes);
  if (Sheet sheet = sheet_of(search.channels, dimension); !sheet.columns[0].text.empty()) {
    result.sheets.push_back(std::move(sheet));
  }
  add_channel_pictures(search, dimension, result);
}

}  // namespace wallflux::report::steady
