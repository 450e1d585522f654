#include "study/steady/model/sensors.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>
#include <span>

#include "core/rounded.hpp"

namespace wallflux::study::steady {
namespace {

/// In units of the noise: the two halves of a log that differ by more are not steady.
constexpr double greatest_drift = 4;

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

/// The mean of one sensor's readings.
double steady_temperature(const PointReadings& sensors, std::size_t s, const std::string& name,
                          std::vector<std::string>& warnings) {
  std::vector<double> log;
  for (const std::vector<double>& row : sensors.temperatures) {
    if (std::isfinite(row[s])) {
      log.push_back(row[s]);
    }
  }
  if (log.empty()) {
    sensors.origin.refuse("file", fmt::format("the sensor {} has no reading; remove it", name));
  }
  if (const std::size_t half = log.size() / 2; half > 0) {
    const double drift = mean_of(std::span(log).last(half)) - mean_of(std::span(log).first(half));
    if (std::abs(drift) > greatest_drift * *sensors.noise) {
      warnings.push_back(
          fmt::format("{}: the sensor {} changes by {} K between the halves of its log, whose mean "
                      "is taken as steady; keep only the steady rows",
                      sensors.origin.where("file"), name, rounded(drift, 2)));
    }
  }
  return mean_of(log);
}

/// A sensor on a surface is read just below it.
bem::Target target_of(const PlacedSensor& sensor, const inverse::SteadyProblem& problem) {
  const Placement& place = sensor.place;
  if (place.kind == Placement::Kind::inside) {
    return {sensor.point, place.body};
  }
  const auto& patch = (place.beside_wall ? problem.wall_boundary : problem.boundary)
                          ->patches()[place.nearest.element];
  const Vec3 foot = patch.point(place.nearest.at);
  return {
      foot + 1e-4 * (patch.centre() - foot) - 1e-6 * patch.size() * patch.normal(place.nearest.at),
      place.body};
}

}  // namespace

std::vector<PlacedSensor> add_sensors(const SteadyCase& input, MeshedPart& part) {
  const PointReadings& given = input.sensors;
  const std::vector<Placement> places =
      place_list(part, input, {given.points, given.sources}, given.origin,
                 given.origin.has("position") ? "position" : "file");
  inverse::SteadyProblem& problem = part.problem;
  std::vector<PlacedSensor> sensors;
  for (std::size_t s = 0; s < places.size(); ++s) {
    const std::string name = s < given.names.size() ? given.names[s] : std::to_string(s + 1);
    sensors.push_back({name, given.points[s], places[s],
                       steady_temperature(given, s, name, part.warnings),
                       std::ranges::count(given.left_out, name) > 0});
    if (!sensors.back().left_out) {
      problem.sensors.places.push_back(target_of(sensors.back(), problem));
      problem.sensors.temperatures.push_back(sensors.back().temperature);
      problem.sensors.noises.push_back(*given.noise);
    }
  }
  if (problem.measured.empty()) {
    if (problem.sensors.places.empty()) {
      given.origin.refuse("leave_out", "no readings are left to fit; keep at least one sensor");
    }
    problem.material = {problem.material.conductivity(), mean_of(problem.sensors.temperatures)};
  }
  return sensors;
}

void require_readings_on_each_body(const Setup& setup, const MeshedPart& part) {
  const inverse::SteadyProblem& problem = part.problem;
  std::set<int> unseen;
  for (const inverse::HiddenWall& wall : problem.walls) {
    for (const int e : wall.elements) {
      unseen.insert(problem.wall_boundary->mesh().elements[e].body);
    }
  }
  for (const inverse::MeasuredSurface& surface : problem.measured) {
    for (const mesh::Location& place : surface.temperature.fit->places()) {
      unseen.erase(place.element < 0 ? -1 : part.boundary().mesh().elements[place.element].body);
    }
  }
  for (const bem::Target& sensor : problem.sensors.places) {
    unseen.erase(sensor.body);
  }
  if (!unseen.empty()) {
    setup.origin.refuse("surface",
                        fmt::format("body {} has a hidden wall but no readings, so nothing can be "
                                    "said of it; measure it, or give that wall a condition",
                                    *unseen.begin() + 1));
  }
}

}  // namespace wallflux::study::steady
