#include "measure/element_projection.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/constants.hpp"
#include "core/matrix.hpp"

namespace wallflux::measure {
namespace {

/// A spot that covers less of its element is integrated again, on `spot_refinement` times as many
/// points.
constexpr double spot_share = 0.072;
constexpr double spot_refinement = 16;
constexpr double slight_miss = 0.005;

struct Projection {
  Vector values;
  double low = infinity;
  double high = -infinity;
  /// How many points the field's departure from its mean rests on, in effect.
  double support = 0;
};

Projection project_on(const MappedElement& element, const ByPosition& field,
                      const Lattice& lattice) {
  const Index nodes = std::ssize(element.areas);
  Matrix gram = Matrix::Zero(nodes, nodes);
  Vector load = Vector::Zero(nodes);
  Projection result;
  std::vector<double> taken;
  for_each_point(element, lattice, [&](const ElementPoint& here) {
    const double value = taken.emplace_back(field(here.point));
    for (Index i = 0; i < nodes; ++i) {
      load[i] += here.area * here.shapes[i] * value;
      for (Index j = 0; j < nodes; ++j) {
        gram(j, i) += here.area * here.shapes[i] * here.shapes[j];
      }
    }
    result.low = std::min(result.low, value);
    result.high = std::max(result.high, value);
  });
  const double mean = load.sum() / gram.sum();
  double plain = 0;
  double squared = 0;
  for (const double value : taken) {
    plain += std::abs(value - mean);
    squared += square(value - mean);
  }
  result.support = squared > 0 ? square(plain) / squared : infinity;
  result.values = std::isfinite(mean) ? Vector(solve(gram, load)) : load;
  return result;
}

}  // namespace

Lattice lattice_of(double count) {
  Lattice lattice{2, 1};
  while (static_cast<double>(lattice.count) < count) {
    lattice = {lattice.count + lattice.stride, lattice.count};
  }
  return lattice;
}

void for_each_point(const MappedElement& element, const Lattice& lattice,
                    const std::function<void(const ElementPoint&)>& visit) {
  const auto count = static_cast<double>(lattice.count);
  const auto coordinate = [&](long i) { return (2 * static_cast<double>(i) + 1) / count - 1; };
  for (long i = 0; i < lattice.count; ++i) {
    ElementPoint here = element.at(coordinate(i), coordinate(i * lattice.stride % lattice.count));
    here.area *= 4 / count;
    visit(here);
  }
}

double slight_for(std::span<const double> values) {
  const auto [low, high] = std::ranges::minmax(values);
  return slight_miss * (high - low) + 1e-9 * std::abs(high);
}

bool misses(const MappedElement& element, const ByPosition& field, const double* values,
            double slight, const Lattice& lattice) {
  bool missed = false;
  for_each_point(element, lattice, [&](const ElementPoint& here) {
    const double interpolated =
        std::inner_product(values, values + element.areas.size(), here.shapes.begin(), 0.0);
    missed = missed || std::abs(field(here.point) - interpolated) > slight;
  });
  return missed;
}

void project(const MappedElement& element, const ByPosition& field, bool bounded, double* values,
             const Lattice& lattice) {
  Projection found = project_on(element, field, lattice);
  if (const auto count = static_cast<double>(lattice.count); found.support < spot_share * count) {
    found = project_on(element, field, lattice_of(spot_refinement * count));
  }
  if (!found.values.allFinite()) {
    return;
  }
  const auto areas = Vector::Map(element.areas.data(), found.values.size());
  const double mean = areas.dot(found.values) / areas.sum();
  double damping = 1;
  for (const double value : found.values) {
    if (bounded && (value < found.low || value > found.high)) {
      const double room = (value < mean ? found.low : found.high) - mean;
      damping = std::min(damping, std::max(0.0, room / (value - mean)));
    }
  }
  for (Index i = 0; i < areas.size(); ++i) {
    values[i] = mean + damping * (found.values[i] - mean);
    values[i] = bounded ? std::clamp(values[i], found.low, found.high) : values[i];
  }
}

}  // namespace wallflux::measure
