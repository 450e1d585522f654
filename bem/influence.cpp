#include "bem/influence.hpp"

#include <algorithm>

#include "bem/singular_rule.hpp"
#include "core/constants.hpp"
#include "core/gauss.hpp"

namespace wallflux::bem {
namespace {

/// The least distance from an element's centre, in radii, at which each of its rules serves.
constexpr std::array<double, Boundary::rule_count> rule_reach{6, 2.6, 1.55};
/// The same for a piece of it, and the Gauss points across that piece, by Quadrature.
constexpr std::array piece_reach{1.7, 1.45};
constexpr std::array piece_points{5, 4};
constexpr int deepest_piece = 48;

long pad(std::size_t count) {
  return static_cast<long>((count + group_size - 1) / group_size * group_size);
}

/// Lays targets out as a TargetBlock, repeating the last one to fill its group.
template <typename Pick>
void lay_out(std::size_t count, double* values, Pick pick) {
  const long stride = pad(count);
  for (long t = 0; t < stride; ++t) {
    const Target& target = pick(std::min<std::size_t>(t, count - 1));
    for (int axis = 0; axis < 3; ++axis) {
      values[axis * stride + t] = target.point[axis];
      values[(3 + axis) * stride + t] = target.direction[axis];
    }
  }
}

}  // namespace

std::vector<Target> node_targets(const Boundary& boundary) {
  std::vector<Target> targets;
  targets.reserve(boundary.size());
  for (int e = 0; e < boundary.element_count(); ++e) {
    for (const mesh::Local& at : boundary.basis(e).nodes()) {
      targets.push_back(
          {boundary.patches()[e].point(at), boundary.mesh().elements[e].body, {}, e, at});
    }
  }
  return targets;
}

Influence::Influence(const Boundary& boundary, std::vector<Target> targets, Response response)
    : boundary_(boundary),
      rules_(boundary.rules()),
      targets_(std::move(targets)),
      kernel_(Kernel::of(boundary, response)),
      // The kernel of a flux is a power more singular, and always takes the fine rules.
      roughness_(response == Response::potential ? static_cast<int>(boundary.quadrature()) : 0),
      padded_(pad(targets_.size())),
      coordinates_(6 * padded_) {
  lay_out(targets_.size(), coordinates_.data(),
          [&](std::size_t t) -> const Target& { return targets_[t]; });
  for (std::size_t first = 0; first < targets_.size(); first += group_size) {
    const auto members = std::span(targets_).subspan(
        first, std::min<std::size_t>(group_size, targets_.size() - first));
    Group group;
    for (const Target& target : members) {
      group.centre += target.point / static_cast<double>(members.size());
      one_body_ = one_body_ && target.body == targets_.front().body;
    }
    for (const Target& target : members) {
      group.radius = std::max(group.radius, distance(target.point, group.centre));
    }
    groups_.push_back(group);
  }
}

int Influence::closeness(const mesh::Patch& patch, int group, std::vector<int>& too_close) const {
  const Vec3 apart = groups_[group].centre - patch.centre();
  if (dot(apart, apart) > square(rule_reach[0] * patch.radius() + groups_[group].radius)) {
    return 0;
  }
  int needed = 0;
  const int end = std::min((group + 1) * group_size, static_cast<int>(targets_.size()));
  for (int t = group * group_size; t < end; ++t) {
    const double radii = distance(targets_[t].point, patch.centre()) / patch.radius();
    if (radii < rule_reach.back()) {
      too_close.push_back(t);
    } else {
      while (radii < rule_reach[needed]) {
        ++needed;
      }
    }
  }
  return needed;
}

void Influence::integrate(int element, Columns& columns) const {
  const mesh::Patch& patch = boundary_.patches()[element];
  const int size = boundary_.basis(element).size();
  columns.stride_ = padded_;
  columns.single_.resize(mesh::PerNode().size() * padded_);
  columns.dipole_.resize(columns.single_.size());

  std::vector<int> too_close;
  const int group_count = static_cast<int>(groups_.size());
  for (int first = 0, group = 0, rule = 0; group <= group_count; ++group) {
    const int next_rule = group < group_count ? closeness(patch, group, too_close) : -1;
    if (next_rule != rule && group > first) {
      const int t = first * group_size;
      sum_rule(kernel_, rules_[element][rule], size,
               {&coordinates_[t], padded_, (group - first) * group_size}, &columns.single_[t],
               &columns.dipole_[t], padded_);
      first = group;
    }
    rule = next_rule;
  }

  const auto clear = [&](long t) {
    for (int i = 0; i < size; ++i) {
      columns.single_[i * padded_ + t] = columns.dipole_[i * padded_ + t] = 0;
    }
  };
  const int body = boundary_.mesh().elements[element].body;
  if (!targets_.empty() && (!one_body_ || targets_.front().body != body)) {
    for (std::size_t t = 0; t < targets_.size(); ++t) {
      if (targets_[t].body != body) {
        clear(static_cast<long>(t));
      }
    }
  }
  std::erase_if(too_close, [&](int t) { return targets_[t].body != body; });
  std::ranges::for_each(too_close, clear);
  integrate_close(element, too_close, columns);
}

void Influence::integrate_close(int element, std::span<int> targets, Columns& columns) const {
  // The moments of the monomials are summed first, and turned into the basis once.
  const auto own = std::partition(targets.begin(), targets.end(),
                                  [&](int t) { return targets_[t].element != element; });
  std::for_each(own, targets.end(), [&](int t) { add_singular(element, t, columns); });
  add_subdivided(element, {}, {targets.begin(), own}, columns);
  const mesh::Basis& basis = boundary_.basis(element);
  for (const int t : targets) {
    for (std::vector<double>* layer : {&columns.single_, &columns.dipole_}) {
      mesh::PerNode values{};
      for (int i = 0; i < basis.size(); ++i) {
        values[i] = (*layer)[i * padded_ + t];
      }
      values = basis.combine(values);
      for (int i = 0; i < basis.size(); ++i) {
        (*layer)[i * padded_ + t] = values[i];
      }
    }
  }
}

[[gnu::flatten]] void Influence::add_singular(int element, int target, Columns& columns) const {
  const mesh::Patch& patch = boundary_.patches()[element];
  const mesh::Local pole = targets_[target].at;
  mesh::PerNode single{};
  mesh::PerNode dipole{};
  for (const auto& [at, weight] : singular_rule(patch, pole, boundary_.quadrature())) {
    const Vec3 area = weight * patch.tangents(at).area();
    const KernelValue value = evaluate_kernel(kernel_, patch.chord(pole, at), area, {});
    const double single_weight = value.single * norm(area);
    const mesh::PerNode terms = mesh::monomials(at);

#pragma GCC unroll 9
    for (std::size_t m = 0; m < 9; ++m) {
      single[m] += single_weight * terms[m];
      dipole[m] += value.dipole * terms[m];
    }
  }
  for (int i = 0; i < boundary_.basis(element).size(); ++i) {
    columns.single_[i * padded_ + target] = single[i];
    columns.dipole_[i * padded_ + target] = dipole[i];
  }
}

void Influence::add_subdivided(int element, Piece piece, std::span<int> targets,
                               Columns& columns) const {
  if (targets.empty()) {
    return;
  }
  const mesh::Patch& patch = boundary_.patches()[element];
  const auto point = [&](double a, double b) {
    return patch.point(mesh::from_square(patch.shape(), piece.centre.u + a * piece.half.u,
                                         piece.centre.v + b * piece.half.v)
                           .at);
  };
  const Vec3 centre = point(0, 0);
  const std::array corners{point(-1, -1), point(1, -1), point(1, 1), point(-1, 1)};
  double radius = 0;
  for (const Vec3& corner : corners) {
    radius = std::max(radius, distance(corner, centre));
  }
  const double reach = piece.depth < deepest_piece ? piece_reach[roughness_] * radius : 0;
  const auto far = std::partition(targets.begin(), targets.end(), [&](int t) {
    const Vec3 apart = targets_[t].point - centre;
    return dot(apart, apart) < reach * reach;
  });
  add_piece(element, piece, {far, targets.end()}, columns);

  const bool split_u = distance(corners[0], corners[1]) + distance(corners[3], corners[2]) >=
                       distance(corners[0], corners[3]) + distance(corners[1], corners[2]);
  ++piece.depth;
  const double half = (split_u ? piece.half.u : piece.half.v) /= 2;
  for (const double shift : {-half, half}) {
    Piece child = piece;
    (split_u ? child.centre.u : child.centre.v) += shift;
    add_subdivided(element, child, {targets.begin(), far}, columns);
  }
}

[[gnu::flatten]] void Influence::add_piece(int element, Piece piece, std::span<const int> targets,
                                           Columns& columns) const {
  if (targets.empty()) {
    return;
  }
  const mesh::Patch& patch = boundary_.patches()[element];
  const mesh::Shape shape = patch.shape();
  const bool is_line = shape == mesh::Shape::line;
  columns.rule_.clear();
  const std::vector<GaussPoint>& along = gauss_legendre(is_line ? 10 : piece_points[roughness_]);
  for (const GaussPoint& b : gauss_legendre(is_line ? 1 : piece_points[roughness_])) {
    for (const GaussPoint& a : along) {
      mesh::WeightedLocal place = mesh::from_square(shape, piece.centre.u + a.x * piece.half.u,
                                                    piece.centre.v + b.x * piece.half.v);
      place.weight *= a.weight * b.weight * piece.half.u * piece.half.v;
      const mesh::Tangents here = patch.tangents(place.at);
      const double jacobian = norm(here.area());
      columns.rule_.push_back(
          {here.point, here.area() / jacobian, mesh::monomials(place.at, place.weight * jacobian)});
    }
  }
  const int size = boundary_.basis(element).size();
  const long stride = pad(targets.size());
  columns.gathered_.resize((6 + 2 * size) * stride);
  double* const coordinates = columns.gathered_.data();
  double* const single = coordinates + 6 * stride;
  double* const dipole = single + size * stride;
  lay_out(targets.size(), coordinates,
          [&](std::size_t k) -> const Target& { return targets_[targets[k]]; });
  sum_rule(kernel_, columns.rule_, size, {coordinates, stride, static_cast<int>(stride)}, single,
           dipole, stride);
  for (int i = 0; i < size; ++i) {
    for (std::size_t k = 0; k < targets.size(); ++k) {
      columns.single_[i * padded_ + targets[k]] += single[i * stride + k];
      columns.dipole_[i * padded_ + targets[k]] += dipole[i * stride + k];
    }
  }
}

}  // namespace wallflux::bem
