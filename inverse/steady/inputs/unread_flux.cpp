#include "inverse/steady/inputs/unread_flux.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "inverse/steady/inputs/pattern.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::inverse {
namespace {

/// The error over slope times distance, on the rim. The benchmark `materials` checks it.
constexpr double unread_share = 3;
constexpr int unread_modes = 12;
/// Farther from the walls than this nearness, a gap is no harder than any other.
constexpr double least_nearness = 0.1;

/// The readings that a fit used, with its slope and the nearness of the walls at each.
class Slopes {
 public:
  Slopes(const bem::Boundary& boundary, const MeasuredField& field, const Vector& nearness) {
    for (int s = 0; s < std::ssize(field.samples->points); ++s) {
      if (const mesh::Location& place = field.fit->places()[s]; field.fit->uses(s)) {
        points_.push_back(field.samples->points[s]);
        slopes_.push_back(norm(field.fit->gradient(place.element, place.at)));
        nearness_.push_back(boundary.interpolate(nearness.data(), place.element, place.at));
      }
    }
    tree_ = mesh::tree_of_points(points_);
  }

  /// How far the field would change on the way to a point, at the steepest slope nearby. The first
  /// half spacing is each reading's own. It is nil unless the point is nearer to a wall than they
  /// are.
  double change_to(const Vec3& point, double nearness) const {
    const int nearest = mesh::nearest_point(tree_, points_, point);
    double spacing = infinity;
    tree_.nearest_first(points_[nearest], infinity, [&](int other) {
      const double apart = distance(points_[other], points_[nearest]);
      return spacing = apart > 0 ? std::min(spacing, apart) : spacing;
    });
    const double reach = distance(point, points_[nearest]);
    double steepest = 0;
    bool is_beyond = reach > spacing;
    tree_.within({point, point}, is_beyond ? 2 * reach : 0, [&](int other) {
      steepest = std::max(steepest, slopes_[other]);
      is_beyond = is_beyond && nearness_[other] < nearness;
    });
    return is_beyond ? steepest * (reach - spacing / 2) : 0;
  }

 private:
  std::vector<Vec3> points_;
  std::vector<double> slopes_;
  std::vector<double> nearness_;
  mesh::BoxTree tree_;
};

}  // namespace

std::optional<UncertainInput> unread_flux_error(const SteadyProblem& problem, std::size_t entry,
                                                const Vector& nearness) {
  const bem::Boundary& boundary = *problem.boundary;
  const MeasuredField& flux = *problem.measured[entry].flux;
  const Slopes slopes(boundary, flux, nearness);
  std::vector<int> nodes = problem.nodes_of(problem.measured[entry]);
  Vector sizes = Vector::Zero(boundary.size());
  parallel_for(std::ssize(nodes), [&](long i) {
    if (const int node = nodes[i]; nearness[node] > least_nearness) {
      sizes[node] = unread_share * nearness[node] *
                    slopes.change_to(boundary.nodes()[node].point, nearness[node]);
    }
  });
  std::erase_if(nodes, [&](int node) { return sizes[node] < flux.noise; });
  if (std::ssize(nodes) < unread_modes) {
    return std::nullopt;
  }
  const auto pattern = smooth_pattern(boundary, std::move(nodes), unread_modes);
  const Vector shape = InputPrior{pattern->shapes}.mean_shape();
  return UncertainInput{.source = "noise",
                        .prior = {{shape}, 1.0, 1, false},
                        .columns = [=](const SteadyProblem&, const NodalSolution&) {
                          return InputColumns{.measured_flux = pattern->on_boundary(
                                                  sizes.size(), sizes(pattern->nodes))};
                        }};
}

}  // namespace wallflux::inverse
