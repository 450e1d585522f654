#include "study/steady/model/transfer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/point_text.hpp"
#include "inverse/steady/observations.hpp"
#include "study/steady/model/projection.hpp"
#include "study/steady/model/table_rims.hpp"

namespace wallflux::study::steady {
namespace {

using Kind = measure::SurfaceFit::Kind;

/// An element is coarse if what it misses of a field exceeds this share of the field's range.
constexpr double missed_share = 0.005;
/// How far the mesh's field may go beyond the range of a table without gaps, as a share of it.
constexpr double overshoot = 0.1;
/// Any camera has this share of faulty pixels, so they are counted without a warning.
constexpr double usual_dead_share = 0.001;

/// How far from its surface a reading may lie.
double tolerance(const bem::Boundary& boundary, const mesh::Location& place) {
  return std::min(0.1 * boundary.patches()[place.element].size(), 0.003 * boundary.extent());
}

std::vector<Vec3> thinned(const std::vector<Vec3>& points) {
  std::vector<Vec3> few;
  for (std::size_t i = 0; i < points.size(); i += 1 + points.size() / 101) {
    few.push_back(points[i]);
  }
  return few;
}

/// The other surface that most of the points lie on, or -1.
int likelier_surface(const bem::Boundary& boundary, const std::vector<Vec3>& points, int index,
                     const mesh::SurfaceLocator& on_own) {
  const mesh::SurfaceLocator on_any(boundary.patches(), mesh::elements_of(boundary.mesh()));
  const std::vector<Vec3> few = thinned(points);
  std::vector<std::size_t> votes(boundary.mesh().surfaces.size());
  for (const Vec3& point : few) {
    const mesh::Location place = on_any(point);
    if (place.distance < std::min(tolerance(boundary, place), on_own(point).distance / 2)) {
      ++votes[boundary.mesh().elements[place.element].surface];
    }
  }
  const auto most = std::ranges::max_element(votes);
  return 2 * *most > few.size() && most - votes.begin() != index
             ? static_cast<int>(most - votes.begin())
             : -1;
}

}  // namespace

std::string unit_hint(const std::vector<Vec3>& points,
                      const std::function<bool(const Vec3&)>& fits) {
  const std::vector<Vec3> few = thinned(points);
  const auto fitting = [&](double factor) {
    return std::ranges::count_if(few, [&](const Vec3& point) { return fits(factor * point); });
  };
  // Shrunk far enough, any points gather at the origin, so the mildest factor that fits is named.
  for (const double factor :
       {1e3, 100.0, 1 / 0.0254, 25.4, 10.0, 2.54, 1 / 2.54, 0.1, 1 / 25.4, 0.0254, 0.01, 1e-3}) {
    if (10 * fitting(factor) >= 9 * std::ssize(few)) {
      return fmt::format(
          ". They would fit with their coordinates times {:.4g}: check length_unit, here and for "
          "the geometry",
          factor);
    }
  }
  return "";
}

std::vector<mesh::Location> Transfer::locate(const Surface& surface, const std::string& key,
                                             const Samples& samples, int index) {
  const bem::Boundary& boundary = *boundary_;
  const mesh::SurfaceLocator locator(boundary.patches(), mesh::elements_of(boundary.mesh(), index));
  if (const int other = likelier_surface(boundary, samples.points, index, locator); other >= 0) {
    setup_.origin_of(surface).refuse(
        key,
        fmt::format(
            "the points of {} lie on the surface \"{}\", not on \"{}\"; are two files swapped?",
            samples.source, boundary.mesh().surfaces[other], surface.name));
  }
  std::vector<mesh::Location> places = locator(samples.points);
  std::size_t off = 0;
  std::size_t worst = 0;
  for (std::size_t s = 0; s < places.size(); ++s) {
    worst = places[s].distance > places[worst].distance ? s : worst;
    if (places[s].distance > tolerance(boundary, places[s])) {
      places[s].element = -1;
      ++off;
    }
  }
  if (off == 0) {
    return places;
  }
  const std::string facts = fmt::format(
      "{} of the {} points of {} miss the surface \"{}\", the farthest at {} m by {:.3g} m", off,
      samples.size(), samples.source, surface.name,
      point_text(samples.points[worst], boundary.mesh().dimension), places[worst].distance);
  if (4 * off > samples.size()) {
    const std::string hint = unit_hint(samples.points, [&](const Vec3& point) {
      const mesh::Location place = locator(point);
      return place.distance <= tolerance(boundary, place);
    });
    setup_.origin_of(surface).refuse(
        key, facts + (hint.empty() ? ". Give them in the geometry's coordinates" : hint));
  }
  warnings_.push_back(facts + "; they are left out");
  return places;
}

std::shared_ptr<const measure::SurfaceFit> Transfer::fit(const Samples& samples,
                                                         std::vector<mesh::Location> places,
                                                         int index, double noise, Kind kind) {
  auto result = std::make_shared<const measure::SurfaceFit>(
      boundary_->mesh(), boundary_->patches(), mesh::elements_of(boundary_->mesh(), index), samples,
      std::move(places), noise, kind);
  const Vector field = inverse::at_nodes(*boundary_, *result);
  const double negligible = square(missed_share * (field.maxCoeff() - field.minCoeff()));
  const int enough = boundary_->mesh().dimension == 2 ? 5 : 16;
  std::vector<double> variances;
  for (const measure::SurfaceFit::Moments& moments : result->moments()) {
    if (moments.count >= enough) {
      variances.push_back(moments.squared_residuals / moments.count);
    }
  }
  std::ranges::sort(variances);
  const double floor =
      std::max(square(noise), variances.empty() ? 0 : variances[variances.size() / 2]);
  for (std::size_t slot = 0; slot < result->elements().size(); ++slot) {
    const auto& moments = result->moments()[slot];
    // An element with many readings can be held closer to the noise, and its halves still have
    // some.
    const double deviation = std::sqrt(2.0 / std::max(moments.count, 1));
    const double chance =
        floor * (moments.count >= 100 ? 0.25 + 4 * deviation : 0.5 + 5 * deviation);
    if (moments.count >= enough &&
        moments.squared_residuals / moments.count - floor > std::max(chance, negligible)) {
      coarse_.insert(result->elements()[slot]);
    }
  }
  return result;
}

void Transfer::check_followed(const Surface& surface, const std::string& key,
                              const Samples& samples, const measure::SurfaceFit& fit) {
  const auto [least, greatest] = std::ranges::minmax(samples.values);
  const double range = greatest - least + 0.01 * std::abs(greatest);
  std::size_t worst = 0;
  double most = 0;
  for (std::size_t s = 0; s < samples.size(); ++s) {
    const mesh::Location& place = fit.places()[s];
    const double missed =
        place.element < 0 ? 0 : std::abs(fit(place.element, place.at) - samples.values[s]);
    if (missed > 10 * missed_share * range) {
      coarse_.insert(place.element);
    }
    worst = missed > most ? s : worst;
    most = std::max(most, missed);
  }
  if (most > 0.15 * range) {
    warnings_.push_back(
        fmt::format("{}: the mesh smooths the table, and misses its {:.5g} at {} m by {:.3g}; "
                    "raise mesh.refinement to follow it",
                    setup_.origin_of(surface).where(key), samples.values[worst],
                    point_text(samples.points[worst], boundary_->mesh().dimension), most));
  }
}

void Transfer::name_gap(const Surface& surface, const std::string& key, const Samples& samples,
                        const measure::SurfaceFit& fit) {
  Vec3 middle;
  double widest = 0;
  for (const int e : fit.uncovered()) {
    const Vec3& centre = boundary_->patches()[e].centre();
    double nearest = infinity;
    for (const Vec3& point : samples.points) {
      nearest = std::min(nearest, distance(point, centre));
    }
    middle = nearest > widest ? centre : middle;
    widest = std::max(widest, nearest);
  }
  if (widest > 0) {
    const auto [low, high] = std::ranges::minmax(samples.values);
    warnings_.push_back(fmt::format(
        "{}: the table has a gap about {} m, which is {:.3g} m from its nearest point. The values "
        "there are a guess within its range of {:.5g} to {:.5g}; add points to fill it",
        setup_.origin_of(surface).where(key), point_text(middle, boundary_->mesh().dimension),
        widest, low, high));
  }
}

void Transfer::check_coverage(const Surface& surface, const std::string& key,
                              const measure::SurfaceFit& fit) {
  const std::string facts =
      fmt::format("covers only {:.0f}% of the surface \"{}\"", 100 * fit.coverage(), surface.name);
  if (fit.coverage() < 0.4) {
    setup_.origin_of(surface).refuse(
        key,
        facts +
            ", and its values are needed everywhere. Check length_unit; or give "
            "the surface a known condition, beside which temperatures may cover any part of it");
  }
  if (fit.coverage() < 0.85) {
    warnings_.push_back(setup_.origin_of(surface).where(key) + ": " + facts +
                        "; the rest is extrapolated");
  }
}

std::vector<double> Transfer::formula_values(const PositionFormula& formula,
                                             const std::vector<int>& elements) {
  std::vector<double> all(boundary_->size());
  std::vector<double> own;
  for (const int node : boundary_->nodes_of(elements)) {
    own.push_back(all[node] = formula(boundary_->nodes()[node].point));
  }
  const auto [least, greatest] = std::ranges::minmax(own);
  for (const int e : elements) {
    const mesh::Patch& patch = boundary_->patches()[e];
    double missed = 0;
    for (const auto& [place, weight] : mesh::quadrature_rule(patch.shape(), 5)) {
      missed += weight * norm(patch.tangents(place).area()) / patch.area() *
                square(formula(patch.point(place)) - boundary_->interpolate(all.data(), e, place));
    }
    if (std::sqrt(missed) > missed_share * (greatest - least) + 1e-9 * std::abs(greatest)) {
      coarse_.insert(e);
    }
  }
  return own;
}

std::vector<double> Transfer::values(const Surface& surface, const std::string& key,
                                     const Prescribed& given, double least, int index) {
  const std::vector<int> elements = mesh::elements_of(boundary_->mesh(), index);
  const std::vector<int> nodes = boundary_->nodes_of(elements);
  std::vector<double> result(nodes.size(), given.history ? given.number() : 0);
  const auto require_valid = [&](const std::vector<double>& values, const auto& point_of) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!std::isfinite(values[i]) || values[i] < least) {
        setup_.origin_of(surface).refuse(
            key, fmt::format("gives {:.5g} at {} m; it must be a finite number{}", values[i],
                             point_text(point_of(i), boundary_->mesh().dimension),
                             least == 0 ? ", not negative" : ""));
      }
    }
  };
  if (given.formula) {
    result = formula_values(*given.formula, elements);
  } else if (!given.map.empty()) {
    require_valid(given.map.values, [&](std::size_t i) { return given.map.points[i]; });
    const auto fitted =
        fit(given.map, locate(surface, key, given.map, index), index, 0, Kind::given);
    check_followed(surface, key, given.map, *fitted);
    check_coverage(surface, key, *fitted);
    name_gap(surface, key, given.map, *fitted);
    const auto [low, high] = std::ranges::minmax(given.map.values);
    Vector field = inverse::at_nodes(*boundary_, *fitted).cwiseMax(least);
    // Just beyond its last points a table's trend may go on; in a gap nothing says that it does.
    const std::vector<int> open = fitted->uncovered();
    const double margin = open.empty() ? overshoot * (high - low) : 0;
    field = field.cwiseMax(low - margin).cwiseMin(high + margin);
    result.assign(field.begin(), field.end());
    integrate_table(*boundary_, given.map, *fitted, least == 0, result);
  }
  const auto node_point = [&](std::size_t i) { return boundary_->nodes()[nodes[i]].point; };
  require_valid(result, node_point);
  if (given.formula) {
    integrate_formula(*boundary_, elements, *given.formula, least == 0, result);
    require_valid(result, node_point);
  }
  return result;
}

void Transfer::add_laws(const Surface& surface, int index, std::vector<bem::Law>& laws,
                        Vector& heater) {
  const std::vector<int> nodes = boundary_->nodes_of(mesh::elements_of(boundary_->mesh(), index));
  const Conditions& known = surface.conditions;
  const auto temperature = values(surface, "temperature", known.temperature, 0, index);
  const auto flux = values(surface, "flux", known.flux, -infinity, index);
  double area = 0;
  for (const int node : nodes) {
    area += boundary_->nodes()[node].area;
  }
  const auto heating =
      values(surface, "heater_flux",
             known.heater_power ? Prescribed(*known.heater_power / area) : known.heater_flux,
             -infinity, index);
  const auto h = values(surface, "h", known.h, 0, index);
  auto fluid = values(surface, "fluid_temperature", known.fluid(), 0, index);
  if (known.h.formula && known.fluid().formula) {
    integrate_product(*boundary_, mesh::elements_of(boundary_->mesh(), index), *known.h.formula,
                      *known.fluid().formula, h, fluid);
  }
  const auto surroundings =
      known.surroundings_temperature
          ? values(surface, "surroundings_temperature", known.surroundings_temperature, 0, index)
          : fluid;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    laws[nodes[i]] = {known.temperature ? temperature[i] : missing,
                      flux[i] - heating[i],
                      h[i],
                      fluid[i],
                      known.emissivity.value_or(0),
                      surroundings[i],
                      known.coating_resistance};
    heater[nodes[i]] = heating[i];
  }
}

inverse::MeasuredField Transfer::readings(const Origin& table, const Samples& samples,
                                          std::vector<mesh::Location> places, int index,
                                          double stated, Kind kind) {
  const char* noise_key = kind == Kind::flux ? "flux_noise" : "temperature_noise";
  const double least_noise = kind == Kind::flux ? 1e-2 : 1e-4;
  const auto fitted = fit(samples, std::move(places), index, stated, kind);
  stated = fitted->noise();  // Each reading's own goes before one for all.
  // A few readings say little about their own scatter, and sparse ones confuse it with detail.
  const bool many = samples.size() >= 30 && !(fitted->is_sparse() && stated > 0);
  if (stated == 0 && !many) {
    table.refuse(noise_key,
                 fmt::format("must be stated: the {} readings of {} are too few to estimate it",
                             samples.size(), samples.source));
  }
  if (stated > 0 && many && fitted->scatter() > 1.3 * stated) {
    warnings_.push_back(fmt::format(
        "{}: the readings scatter by {:.3g} about a smooth field, and that figure is used. "
        "If the field has finer features than the mesh, raise mesh.refinement",
        table.where(noise_key), fitted->scatter()));
  }
  return {std::make_shared<const Samples>(samples), fitted,
          std::max({stated, many ? fitted->scatter() : 0, least_noise})};
}

void Transfer::name_outliers(const inverse::MeasuredField& field, double harmless_share) {
  const Samples& samples = *field.samples;
  const std::size_t count = field.fit->outliers().size();
  if (static_cast<double>(count) > harmless_share * static_cast<double>(samples.size())) {
    warnings_.push_back(
        fmt::format("{} of the {} readings of {} stand far out from their neighbours and are "
                    "left out; outliers.csv lists them",
                    count, samples.size(), samples.source));
  }
}

inverse::MeasuredSurface Transfer::pixels(const Origin& view, const Samples& samples, double noise,
                                          int index) {
  const mesh::SurfaceLocator locator(boundary_->patches(),
                                     mesh::elements_of(boundary_->mesh(), index));
  inverse::MeasuredSurface result{
      index, readings(view, samples, locator(samples.points), index, noise, Kind::temperature)};
  name_outliers(result.temperature, usual_dead_share);
  return result;
}

inverse::MeasuredSurface Transfer::measurements(const Surface& surface, int index) {
  const std::optional<Measurements> trimmed =
      without_rims(surface.measured, *boundary_, index, warnings_);
  const auto& [temperature, flux, temperature_noise, flux_noise] =
      trimmed ? *trimmed : surface.measured;
  const Origin table = setup_.origin_of(surface);
  std::vector<mesh::Location> places = locate(surface, "measured", temperature, index);
  inverse::MeasuredSurface result{
      index, readings(table, temperature, places, index, temperature_noise, Kind::temperature)};
  name_outliers(result.temperature, 0);
  if (!flux.empty()) {
    for (const int dead : result.temperature.fit->outliers()) {
      places[dead].element = -1;
    }
    const bool together = flux.points == temperature.points;
    result.flux =
        readings(table, flux, together ? places : locate(surface, "measured", flux, index), index,
                 flux_noise, Kind::flux);
    name_outliers(*result.flux, 0);
    const measure::SurfaceFit& of_flux = *result.flux->fit;
    const measure::SurfaceFit& of_temperature = *result.temperature.fit;
    check_coverage(surface, "measured",
                   of_flux.coverage() < of_temperature.coverage() ? of_flux : of_temperature);
  }
  return result;
}

}  // namespace wallflux::study::steady
