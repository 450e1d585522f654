#include "io/output/html/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "core/random.hpp"
#include "core/words.hpp"
#include "io/output/html/skin.hpp"
#include "io/output/json.hpp"

namespace wallflux::io {
namespace {

// What a browser draws without delay. The result files hold everything.
constexpr std::size_t most_curve_points = 4000;
constexpr std::size_t most_scattered_points = 50000;
constexpr std::size_t most_map_lines = 400;
constexpr std::size_t most_views = 4;
constexpr const char* thinned_note = " Thinned for display.";

using Picks = std::vector<std::size_t>;

Picks evenly(std::size_t count, std::size_t most) {
  Picks picks;
  for (std::size_t i = 0; i < count; i += (count + most - 1) / most) {
    picks.push_back(i);
  }
  return picks;
}

/// An even stride would turn rows of pixels into stripes.
Picks at_random(std::size_t count, std::size_t most) {
  Random random(1);
  Picks picks;
  for (std::size_t i = 0; i < count; ++i) {
    if (random.uniform() * static_cast<double>(count) < static_cast<double>(most)) {
      picks.push_back(i);
    }
  }
  return picks;
}

std::string numbers(const std::vector<double>& values, const Picks& picks) {
  constexpr int digits = 6;
  std::string json = "[";
  std::array<char, 32> buffer{};
  for (std::size_t k = 0; k < picks.size() && picks[k] < values.size(); ++k) {
    const double value = values[picks[k]];
    json += k > 0 ? "," : "";
    if (std::isfinite(value)) {
      json.append(buffer.data(), std::to_chars(buffer.begin(), buffer.end(), value,
                                               std::chars_format::general, digits)
                                     .ptr);
    } else {
      json += "null";
    }
  }
  return json + "]";
}

std::string list(const std::vector<std::string>& items) {
  return fmt::format("[{}]", fmt::join(items, ","));
}

std::string axis_json(const report::Axis& axis) {
  return fmt::format(R"({{"name":{},"unit":{},"log":{}}})", json_string(axis.name),
                     json_string(typeset_unit(axis.unit)), axis.logarithmic);
}

std::string curve_json(const report::Curve& curve) {
  constexpr std::array styles{"line", "dashed", "markers", "bars"};
  const Picks picks = evenly(curve.y.size(), most_curve_points);
  std::vector<std::string> labels(curve.labels.size());
  std::ranges::transform(curve.labels, labels.begin(), [&](const std::string& label) {
    // Bars are named by the keys of a budget.
    return json_string(curve.style == report::Curve::Style::bars ? replace_all(label, "_", " ")
                                                                 : label);
  });
  return fmt::format(R"({{"name":{},"style":"{}","x":{},"y":{},"low":{},"high":{},"labels":{}}})",
                     json_string(curve.name), styles.at(static_cast<std::size_t>(curve.style)),
                     numbers(curve.x, picks), numbers(curve.y, picks), numbers(curve.low, picks),
                     numbers(curve.high, picks), list(labels));
}

Figure plot_figure(const report::Plot& plot) {
  std::vector<std::string> curves(plot.curves.size());
  std::ranges::transform(plot.curves, curves.begin(), curve_json);
  const bool thinned = std::ranges::any_of(
      plot.curves, [](const report::Curve& curve) { return curve.y.size() > most_curve_points; });
  return {plot.part, plot.title, plot.caption + (thinned ? thinned_note : ""),
          fmt::format(R"({{"kind":"plot","xAxis":{},"yAxis":{},"curves":{},"equal":{}}})",
                      axis_json(plot.x), axis_json(plot.y), list(curves), plot.equal_axes)};
}

bool is_elongated(const report::Map& map) {
  if (!map.equal_axes || map.x.empty() || map.y.empty()) {
    return false;
  }
  const auto [left, right] = std::ranges::minmax(map.x);
  const auto [bottom, top] = std::ranges::minmax(map.y);
  return right - left > 3 * (top - bottom);
}

Figure map_figure(const report::Map& map) {
  const Picks columns = map.scattered ? at_random(map.x.size(), most_scattered_points)
                                      : evenly(map.x.size(), most_map_lines);
  const Picks rows = map.scattered ? columns : evenly(map.y.size(), most_map_lines);
  Picks cells = map.scattered ? columns : Picks();
  for (std::size_t k = 0; !map.scattered && k < rows.size(); ++k) {
    for (const std::size_t column : columns) {
      cells.push_back(rows[k] * map.x.size() + column);
    }
  }
  return {map.part, map.title, map.caption + (cells.size() < map.values.size() ? thinned_note : ""),
          fmt::format(R"({{"kind":"map","xAxis":{},"yAxis":{},"valueAxis":{},"x":{},"y":{},)"
                      R"("values":{},"scattered":{},"diverging":{},"equal":{},"downwards":{}}})",
                      axis_json(map.x_axis), axis_json(map.y_axis), axis_json(map.value_axis),
                      numbers(map.x, columns), numbers(map.y, rows), numbers(map.values, cells),
                      map.scattered, map.diverging, map.equal_axes, map.y_downwards),
          is_elongated(map)};
}

/// Of a series, the last moment is shown.
const report::Field* shown_field(const report::Grid& grid) {
  for (const auto* fields :
       {&grid.point_fields, grid.steps.empty() ? nullptr : &grid.steps.back().point_fields}) {
    for (std::size_t i = 0; fields != nullptr && i < fields->size(); ++i) {
      if ((*fields)[i].name == grid.shown_field && (*fields)[i].components == 1) {
        return &(*fields)[i];
      }
    }
  }
  return nullptr;
}

/// Keeps only the points that the skin uses, in millimetres.
std::string grid_json(const report::Grid& grid, const report::Field& field) {
  Skin skin = skin_of(grid);
  Picks used;
  std::vector<int> renumbered(grid.points.size(), -1);
  for (std::vector<int>* pieces : {&skin.triangles, &skin.segments, &skin.vertices}) {
    for (int& point : *pieces) {
      if (renumbered[point] < 0) {
        renumbered[point] = static_cast<int>(used.size());
        used.push_back(point);
      }
      point = renumbered[point];
    }
  }
  std::vector<std::string> coordinates;
  std::vector<double> values(grid.points.size());
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(grid.points, values.begin(),
                           [axis](const Vec3& point) { return 1000 * point[axis]; });
    coordinates.push_back(numbers(values, used));
  }
  return fmt::format(R"({{"name":{},"field":{},"xyz":{},"values":{},)"
                     R"("triangles":[{}],"segments":[{}],"vertices":[{}]}})",
                     json_string(grid.name), json_string(field.name), list(coordinates),
                     numbers(field.values, used), fmt::join(skin.triangles, ","),
                     fmt::join(skin.segments, ","), fmt::join(skin.vertices, ","));
}

/// The title and the caption of a view.
std::pair<std::string, std::string> words_for(const std::string& field) {
  static const std::map<std::string, std::pair<std::string, std::string>> words{
      {"T", {"temperature", ""}},
      {"T_end", {"temperature at the end", ""}},
      {"h", {"heat transfer coefficient", ""}},
      {"q", {"heat flux", "Positive out of the solid."}},
      {"resolution",
       {"the smallest features that are resolved",
        "The answer at a place is a mean over about this width of the wall."}}};
  return words.contains(field) ? words.at(field) : std::pair{field, std::string()};
}

/// One view of the part for each field that colours a grid.
std::string add_views(const std::vector<report::Grid>& grids, std::vector<Figure>& figures) {
  struct View {
    const report::Field* field;
    std::string moment;
  };
  std::vector<View> views;
  std::vector<std::string> shapes;
  for (const report::Grid& grid : grids) {
    const report::Field* field = shown_field(grid);
    if (field == nullptr || grid.cells.empty()) {
      continue;
    }
    shapes.push_back(grid_json(grid, *field));
    auto view = std::ranges::find(views, field->name, [](const View& v) { return v.field->name; });
    if (view == views.end()) {
      view = views.insert(view, {field, ""});
    }
    if (std::ranges::find(grid.point_fields, field->name, &report::Field::name) ==
        grid.point_fields.end()) {
      view->moment = fmt::format(" at {:.4g} s", grid.steps.back().time);
    }
  }
  views.resize(std::min(views.size(), most_views));
  for (const auto& [field, moment] : views) {
    const auto [title, caption] = words_for(field->name);
    figures.push_back({report::Part::answer, "The part: " + title + moment, caption,
                       fmt::format(R"({{"kind":"view","valueAxis":{}}})",
                                   axis_json({field->name, field->unit}))});
  }
  return list(shapes);
}

}  // namespace

Figures figures_of(const report::Result& result) {
  Figures figures;
  std::ranges::transform(result.plots, std::back_inserter(figures.list), plot_figure);
  // Where the answer is an image, its maps come first.
  std::ranges::transform(result.maps,
                         std::inserter(figures.list, result.images.empty() ? figures.list.end()
                                                                           : figures.list.begin()),
                         map_figure);
  figures.grids = add_views(result.grids, figures.list);
  return figures;
}

std::string typeset_unit(const std::string& unit) {
  if (unit == "deg") {
    return "°";
  }
  return replace_all(replace_all(replace_all(unit, "/m2K", "/(m2·K)"), "m2", "m²"), "m3", "m³");
}

}  // namespace wallflux::io
