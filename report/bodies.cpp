#include "report/bodies.hpp"

#include <fmt/format.h>

#include <map>

#include "core/point_text.hpp"
#include "report/presentation.hpp"

namespace wallflux::report {
namespace {

/// Bodies beyond this many get no line in the headline.
constexpr std::size_t most_named_bodies = 8;

std::string name_of(const study::InterfaceOutcome& joint) {
  return joint.bodies[0] + "-" + joint.bodies[1];
}

void summarise_bodies(const study::BodiesOutcome& outcome, const std::vector<double>& times,
                      int dimension, Summary& summary) {
  for (const study::BodyOutcome& body : outcome.bodies) {
    std::vector<double> point{body.hottest_point.x, body.hottest_point.y, body.hottest_point.z};
    point.resize(dimension);
    summary.set({"bodies", body.name, "volume"}, body.volume);
    summary.set({"bodies", body.name, "mean_temperature"}, body.mean_temperature.back());
    summary.set({"bodies", body.name, "max_temperature"}, body.greatest_temperature);
    summary.set({"bodies", body.name, "hottest_point"}, point);
    if (!times.empty()) {
      summary.set({"bodies", body.name, "hottest_time"}, times[body.hottest_level]);
    }
  }
  for (const study::InterfaceOutcome& joint : outcome.interfaces) {
    summary.set({"interfaces", name_of(joint), "area"}, joint.area);
    for (int side = 0; side < 2; ++side) {
      const auto set = [&](const char* key, double value) {
        summary.set({"interfaces", name_of(joint), key, joint.bodies[side]}, value);
      };
      set("mean_temperature", joint.mean_temperature[side].back());
      set("min_temperature", joint.least_temperature[side]);
      set("max_temperature", joint.greatest_temperature[side]);
    }
  }
}

Sheet interface_sheet(const std::vector<study::InterfaceOutcome>& interfaces) {
  Sheet sheet{"interfaces",
              {{"interface"}, {"side"}, {"T_mean", "K"}, {"T_min", "K"}, {"T_max", "K"}},
              "Interfaces",
              "The temperature where two bodies touch, on the side of each."};
  for (const study::InterfaceOutcome& joint : interfaces) {
    for (int side = 0; side < 2; ++side) {
      sheet.columns[0].text.push_back(name_of(joint));
      sheet.columns[1].text.push_back(joint.bodies[side]);
      sheet.columns[2].values.push_back(joint.mean_temperature[side].back());
      sheet.columns[3].values.push_back(joint.least_temperature[side]);
      sheet.columns[4].values.push_back(joint.greatest_temperature[side]);
    }
  }
  return sheet;
}

void add_interface_histories(const std::vector<study::InterfaceOutcome>& interfaces,
                             const std::vector<double>& times, Result& result) {
  Sheet sheet{"interfaces", {{"t", "s", times}}};
  Plot plot{Part::answer,
            "Interfaces",
            "The mean temperature where two bodies touch, on the side of each.",
            {"t", "s"},
            {"T", "K"}};
  for (const study::InterfaceOutcome& joint : interfaces) {
    for (int side = 0; side < 2; ++side) {
      const std::string name = name_of(joint) + "." + joint.bodies[side];
      sheet.columns.push_back({name, "K", joint.mean_temperature[side]});
      plot.curves.push_back({name, times, joint.mean_temperature[side]});
    }
  }
  result.sheets.push_back(std::move(sheet));
  result.plots.push_back(std::move(plot));
}

std::vector<Field> at_points(std::vector<Field> fields, const std::vector<int>& points) {
  for (Field& field : fields) {
    const std::vector<double> all = std::exchange(field.values, {});
    for (const long point : points) {
      std::copy_n(all.begin() + point * field.components, field.components,
                  std::back_inserter(field.values));
    }
  }
  return fields;
}

Grid grid_of_body(const Grid& solid, const std::vector<int>& cell_bodies, int body) {
  Grid grid;
  const std::size_t count = solid.connectivity.size() / solid.cells.size();
  std::map<int, int> numbers;
  std::vector<int> points;
  for (std::size_t cell = 0; cell < solid.cells.size(); ++cell) {
    if (cell_bodies[cell] != body) {
      continue;
    }
    grid.cells.push_back(solid.cells[cell]);
    for (std::size_t i = 0; i < count; ++i) {
      const int point = solid.connectivity[cell * count + i];
      const auto [entry, is_new] = numbers.try_emplace(point, points.size());
      if (is_new) {
        points.push_back(point);
        grid.points.push_back(solid.points[point]);
      }
      grid.connectivity.push_back(entry->second);
    }
  }
  grid.point_fields = at_points(solid.point_fields, points);
  for (const Grid::Step& step : solid.steps) {
    grid.steps.push_back({step.time, at_points(step.point_fields, points)});
  }
  return grid;
}

}  // namespace

void add_bodies(const study::BodiesOutcome& outcome, const std::vector<double>& times,
                int dimension, Result& result) {
  summarise_bodies(outcome, times, dimension, result.summary);
  const std::size_t count = outcome.bodies.size();
  for (std::size_t b = 0; count > 1 && b < std::min(count, most_named_bodies); ++b) {
    const study::BodyOutcome& body = outcome.bodies[b];
    result.headline.push_back(fmt::format(
        "{}: hottest point {} K at {} mm{}", body.name, rounded(body.greatest_temperature),
        point_text(millimetres * body.hottest_point, dimension),
        times.empty() ? "" : fmt::format(", t = {} s", rounded(times[body.hottest_level]))));
  }
  if (outcome.interfaces.empty()) {
    return;
  }
  if (times.empty()) {
    result.sheets.push_back(interface_sheet(outcome.interfaces));
  } else {
    add_interface_histories(outcome.interfaces, times, result);
  }
}

void add_body_grids(Grid& solid, const std::vector<std::string>& names,
                    const std::vector<int>& cell_bodies, Result& result) {
  if (names.size() < 2) {
    return;
  }
  solid.cell_fields.push_back({"body", "", {cell_bodies.begin(), cell_bodies.end()}});
  result.summary.set({"body_numbers"}, names);
  for (int body = 0; body < std::ssize(names); ++body) {
    result.grids.emplace_back(grid_of_body(solid, cell_bodies, body)).name = "body-" + names[body];
  }
}

}  // namespace wallflux::report
