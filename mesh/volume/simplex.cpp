#include "mesh/volume/simplex.hpp"

#include <algorithm>

#include "core/constants.hpp"

namespace wallflux::mesh {
namespace {

/// Each shape's derivatives by the barycentric coordinates 1, 2 and 3.
std::array<Vec3, 10> shape_slopes(int dimension, const Barycentric& at) {
  if (dimension == 3) {  // Written out, for it is the innermost loop of every assembly.
    const auto [a, b, c, d] = Barycentric{4 * at[0], 4 * at[1], 4 * at[2], 4 * at[3]};
    return {{{1 - a, 1 - a, 1 - a},
             {b - 1, 0, 0},
             {0, c - 1, 0},
             {0, 0, d - 1},
             {a - b, -b, -b},
             {c, b, 0},
             {-c, a - c, -c},
             {-d, -d, a - d},
             {d, 0, b},
             {0, d, c}}};
  }
  std::array<Vec3, 4> corner{};
  for (int axis = 0; axis < dimension; ++axis) {
    corner[0][axis] = -1;
    corner[axis + 1][axis] = 1;
  }
  std::array<Vec3, 10> slopes{};
  for (int i = 0; i <= dimension; ++i) {
    slopes[i] = (4 * at[i] - 1) * corner[i];
  }
  for (int i = dimension + 1; i < simplex_node_count(dimension); ++i) {
    const auto [a, b] = simplex_edges[i - dimension - 1];
    slopes[i] = 4 * (at[a] * corner[b] + at[b] * corner[a]);
  }
  return slopes;
}

/// Adds every distinct ordering of the coordinates.
void add_orbit(std::vector<SimplexPoint>& rule, std::vector<double> coordinates, double weight) {
  std::ranges::sort(coordinates);
  do {
    rule.push_back({{}, weight});
    std::ranges::copy(coordinates, rule.back().at.begin());
  } while (std::ranges::next_permutation(coordinates).found);
}

/// Gauss's rule, Radon's seven points and Walkington's fourteen.
std::array<std::vector<SimplexPoint>, 4> make_rules() {
  std::array<std::vector<SimplexPoint>, 4> rules;
  add_orbit(rules[0], {1}, 1);
  add_orbit(rules[1], {0.5, 0.5}, 4.0 / 9);
  add_orbit(rules[1], {0.5 - std::sqrt(0.15), 0.5 + std::sqrt(0.15)}, 5.0 / 18);
  add_orbit(rules[2], {1.0 / 3, 1.0 / 3, 1.0 / 3}, 9.0 / 80);
  for (const double root : {-std::sqrt(15.0), std::sqrt(15.0)}) {
    const double a = (6 + root) / 21;
    add_orbit(rules[2], {a, a, 1 - 2 * a}, (155 + root) / 2400);
  }
  for (const auto& [a, weight] : {std::pair(0.3108859192633006, 0.01878132095300264),
                                  std::pair(0.09273525031089123, 0.01224884051939366)}) {
    add_orbit(rules[3], {a, a, a, 1 - 3 * a}, weight);
  }
  const double b = 0.04550370412564965;
  add_orbit(rules[3], {b, b, 0.5 - b, 0.5 - b}, 0.007091003462846911);
  return rules;
}

Vec3 blend(const std::array<Vec3, 4>& corners, const Barycentric& at) {
  return at[0] * corners[0] + at[1] * corners[1] + at[2] * corners[2] + at[3] * corners[3];
}

/// The nearest place on the flat simplex of the corners whose bits are set in `used`.
Barycentric nearest_on_flat(const std::array<Vec3, 4>& corners, unsigned used, const Vec3& point) {
  std::array<int, 4> index{};
  int count = 0;
  for (int i = 0; i < 4; ++i) {
    if ((used >> i & 1U) != 0) {
      index[count++] = i;
    }
  }
  const Vec3 offset = point - corners[index[0]];
  std::array<Vec3, 3> edge{};
  for (int i = 1; i < count; ++i) {
    edge[i - 1] = corners[index[i]] - corners[index[0]];
  }
  Barycentric at{};
  if (count == 2) {
    at[index[1]] = dot(offset, edge[0]) / dot(edge[0], edge[0]);
  } else if (count > 2) {
    edge[2] = count == 4 ? edge[2] : cross(edge[0], edge[1]);
    for (int i = 1; i < count; ++i) {
      const Vec3 dual = cross(edge[i % 3], edge[(i + 1) % 3]);
      at[index[i]] = dot(offset, dual) / dot(edge[i - 1], dual);
    }
  }
  at[index[0]] = 1 - (at[0] + at[1] + at[2] + at[3]);

  // From outside, the nearest place lies on a side that faces the point.
  Barycentric best = at;
  double least = infinity;
  for (int i = 0; i < 4; ++i) {
    if (at[i] < 0) {
      const Barycentric side = nearest_on_flat(corners, used & ~(1U << i), point);
      const double gap = distance(blend(corners, side), point);
      if (gap < least) {
        least = gap;
        best = side;
      }
    }
  }
  return best;
}

}  // namespace

std::array<double, 10> simplex_shapes(int dimension, const Barycentric& at) {
  std::array<double, 10> shapes{};
  for (int i = 0; i <= dimension; ++i) {
    shapes[i] = at[i] * (2 * at[i] - 1);
  }
  for (int i = dimension + 1; i < simplex_node_count(dimension); ++i) {
    const auto [a, b] = simplex_edges[i - dimension - 1];
    shapes[i] = 4 * at[a] * at[b];
  }
  return shapes;
}

Barycentric simplex_centre(int dimension) {
  Barycentric at{};
  std::fill_n(at.begin(), dimension + 1, 1.0 / (dimension + 1));
  return at;
}

std::span<const SimplexPoint> simplex_quadrature(int dimension) {
  static const auto rules = make_rules();
  return rules[dimension];
}

Vec3 Simplex::position(const Barycentric& at) const {
  const auto shapes = simplex_shapes(dimension_, at);
  Vec3 sum;
  for (int i = 0; i < simplex_node_count(dimension_); ++i) {
    sum += shapes[i] * node(i);
  }
  return sum;
}

std::array<Vec3, 3> Simplex::tangents(const Barycentric& at) const {
  const auto slopes = shape_slopes(dimension_, at);
  std::array<Vec3, 3> result{};
  for (int i = 0; i < simplex_node_count(dimension_); ++i) {
    result[0] += slopes[i].x * node(i);
    result[1] += slopes[i].y * node(i);
    result[2] += slopes[i].z * node(i);
  }
  return result;
}

double Simplex::stretch(const Barycentric& at) const {
  const auto [a, b, c] = tangents(at);
  const std::array<double, 4> sizes = {1, norm(a), norm(cross(a, b)),
                                       std::abs(dot(cross(a, b), c))};
  return sizes[dimension_];
}

std::array<Vec3, 3> Simplex::frame(const Barycentric& at) const {
  std::array<Vec3, 3> result = tangents(at);
  for (int axis = dimension_; axis < 3; ++axis) {
    result[axis][axis] = 1;
  }
  return result;
}

double Simplex::determinant(const Barycentric& at) const {
  const auto [a, b, c] = frame(at);
  return dot(cross(a, b), c);
}

std::array<Vec3, 10> Simplex::gradients(const Barycentric& at) const {
  const auto [a, b, c] = frame(at);
  const double volume = dot(cross(a, b), c);
  std::array<Vec3, 10> result = shape_slopes(dimension_, at);
  for (Vec3& slope : result) {
    slope = (slope.x * cross(b, c) + slope.y * cross(c, a) + slope.z * cross(a, b)) / volume;
  }
  return result;
}

Barycentric Simplex::nearest(const Vec3& point) const {
  // Project onto the tangent simplex at the last place, until that place settles.
  Barycentric at = simplex_centre(dimension_);
  for (int pass = 0; pass < 12; ++pass) {
    const auto [a, b, c] = tangents(at);
    const Vec3 origin = position(at) - at[1] * a - at[2] * b - at[3] * c;
    const Barycentric next = nearest_on_flat({origin, origin + a, origin + b, origin + c},
                                             (2U << dimension_) - 1, point);
    const double move = norm({next[1] - at[1], next[2] - at[2], next[3] - at[3]});
    at = next;
    if (move < 1e-6) {
      break;
    }
  }
  return at;
}

}  // namespace wallflux::mesh
