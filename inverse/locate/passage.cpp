#include "inverse/locate/passage.hpp"

#include <algorithm>
#include <numeric>

#include "core/statistics.hpp"

namespace wallflux::inverse::locate {
namespace {

/// In diameters.
constexpr double thinnest_wall = 0.04;
constexpr double blocked_share = 0.1;
constexpr double still_air = 15;  // W/(m2 K)

bool are_alike(const Passage& one, const Passage& other) {
  const mesh::Channel& a = one.leeway.drawn();
  const mesh::Channel& b = other.leeway.drawn();
  return a.diameter == b.diameter && a.centreline.size() == b.centreline.size() &&
         one.leeway.shifts() > 0 && one.leeway.shifts() == other.leeway.shifts() &&
         one.leeway.size() == other.leeway.size() && one.has_fluid == other.has_fluid &&
         one.law.fluid_temperature == other.law.fluid_temperature;
}

double squared_length(const std::vector<double>& moves) {
  return std::inner_product(moves.begin(), moves.end(), moves.begin(), 0.0);
}

/// Exchanges two channels if that brings them nearer to their drawings, or sorts two of one region.
bool exchange(Placed& one, Placed& other) {
  if (one.passage == other.passage) {
    const mesh::Leeway& leeway = one.passage->leeway;
    const auto place = [&](const Placed& placed) {
      const int widest = leeway.reach(1) > leeway.reach(0) ? 1 : 0;
      return placed.moves[widest] + placed.moves[leeway.shifts() - 2 + widest];
    };
    if (place(one) <= place(other)) {
      return false;
    }
    std::swap(one, other);
    return true;
  }
  if (!are_alike(*one.passage, *other.passage)) {
    return false;
  }
  Placed first{one.passage, one.passage->leeway.moves_to(other.channel())};
  Placed second{other.passage, other.passage->leeway.moves_to(one.channel())};
  const auto same = [](const Placed& a, const Placed& b) {
    return std::ranges::equal(
        a.channel().centreline, b.channel().centreline,
        [&](const Vec3& p, const Vec3& q) { return distance(p, q) < 1e-3 * a.diameter(); });
  };
  if (squared_length(first.moves) + squared_length(second.moves) >=
          0.999 * (squared_length(one.moves) + squared_length(other.moves)) ||
      !same(first, other) || !same(second, one)) {
    return false;
  }
  one = std::move(first);
  other = std::move(second);
  return true;
}

}  // namespace

double intrusion(const Passage& passage, const Occupied& own, const std::vector<Occupied>& others) {
  double least = infinity;
  for (std::size_t i = 0; i < own.axis.size(); i += 2) {
    least = std::min(least, passage.leeway.surroundings().depth(own.axis[i]).value);
  }
  for (const Occupied& other : others) {
    least = std::min(least, mesh::distance_between(own.axis, other.axis) - other.radius);
  }
  return std::max(0.0, thinnest_wall + 0.5 - least / (2 * own.radius));
}

double intrusion(const Layout& layout, const std::vector<bem::Target>& sensors) {
  std::vector<Occupied> others(sensors.begin(), sensors.end());
  double greatest = 0;
  for (const Placed& placed : layout) {
    Occupied own(placed.channel());
    greatest = std::max(greatest, intrusion(*placed.passage, own, others));
    others.push_back(std::move(own));
  }
  return greatest;
}

std::vector<std::size_t> match_to_drawings(Layout& layout) {
  std::vector<std::size_t> order(layout.size());
  std::iota(order.begin(), order.end(), 0);
  for (bool changed = true; changed;) {
    changed = false;
    for (std::size_t i = 0; i < layout.size(); ++i) {
      for (std::size_t j = i + 1; j < layout.size(); ++j) {
        if (exchange(layout[i], layout[j])) {
          std::swap(order[i], order[j]);
          changed = true;
        }
      }
    }
  }
  return order;
}

double difference(const Layout& one, const Layout& other) {
  double greatest = 0;
  for (std::size_t p = 0; p < one.size(); ++p) {
    for (int k = 0; k < one[p].passage->leeway.shifts(); ++k) {
      greatest =
          std::max(greatest, std::abs(one[p].moves[k] - other[p].moves[k]) / one[p].diameter());
    }
  }
  return greatest;
}

Vector legendre(Index count, double x) {
  Vector values = Vector::Ones(count);
  for (Index n = 1; n < count; ++n) {
    const auto order = static_cast<double>(n);
    values[n] =
        ((2 * order - 1) * x * values[n - 1] - (n > 1 ? (order - 1) * values[n - 2] : 0)) / order;
  }
  return values;
}

double blocked_coefficient(std::vector<double> others) {
  return std::max(still_air, others.empty() ? 0 : blocked_share * median(std::move(others)));
}

}  // namespace wallflux::inverse::locate
