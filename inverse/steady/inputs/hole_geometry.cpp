#include "inverse/steady/inputs/hole_geometry.hpp"

#include <algorithm>

#include "inverse/steady/inputs/moving_wall.hpp"
#include "mesh/geometry/hole_checks.hpp"

namespace wallflux::inverse {
namespace {

/// The mesh follows a hole out to this many times its section, or to the nearest other surface.
constexpr double followed_scale = 5;
/// The share of the diameter by which a hole may move before the mesh is moved after it.
constexpr double linear_hole_move = 0.02;

/// The displacements that keep a hole straight and a plate's faces flat.
class HoleMoves {
 public:
  HoleMoves(const SteadyProblem& problem, const mesh::Plate& plate, const mesh::Hole& hole,
            std::size_t wall)
      : hole_(hole), up_(problem.boundary->mesh().dimension - 1) {
    thickness_ = plate.max[up_] - plate.min[up_];
    if (up_ == 2) {
      frame_.emplace(plate, hole);
    }
    run_ = up_ == 2 ? hole.exit - frame_->inlet()
                    : Vec3{hole.exit.x - mesh::slot_middle(hole, plate.min.y), thickness_};
    for (const int e : problem.walls[wall].elements) {
      const mesh::Patch& patch = problem.wall_boundary->patches()[e];
      reach_ =
          std::max(reach_, followed_scale * (distance(patch.centre(), hole.exit) + patch.size()));
    }
    const auto keep_clear_of = [&](const Vec3& point) { clear_ = std::min(clear_, scale(point)); };
    const auto from_sides = [&](const Vec3& point) {
      double least = infinity;
      for (int axis = 0; axis < up_; ++axis) {
        least = std::min({least, point[axis] - plate.min[axis], plate.max[axis] - point[axis]});
      }
      return least;
    };
    const bool reaches_side = from_sides(hole.exit) <= reach_;
    for (int node = 0; reaches_side && node < problem.boundary->size(); ++node) {
      if (const Vec3& point = problem.boundary->nodes()[node].point;
          from_sides(point) < 1e-6 * thickness_) {
        keep_clear_of(point);
      }
    }
    for (std::size_t other = 0; other < problem.walls.size(); ++other) {
      for (std::size_t i = 0; other != wall && i < problem.walls[other].elements.size(); ++i) {
        keep_clear_of(problem.wall_boundary->patches()[problem.walls[other].elements[i]].centre());
      }
    }
    clear_ = std::max(clear_, 1.05);
  }

  /// For the inlet and the exit moved by these level vectors, and the section grown by a share.
  Vec3 at(const Vec3& point, const Vec3& inlet, const Vec3& exit, double growth) const {
    const double out = std::clamp((scale(point) - 1) / (clear_ - 1), 0.0, 1.0);
    const double fraction = 1 - (hole_.exit[up_] - point[up_]) / thickness_;
    const Vec3 offset = point - (hole_.exit - (1 - fraction) * run_);
    const Vec3 move = (1 - fraction) * inlet + fraction * exit + growth * offset +
                      (frame_ ? reshaped(offset, exit - inlet) : Vec3{});
    return (1 - out * out * (3 - 2 * out)) * move;
  }

 private:
  double scale(const Vec3& point) const {
    if (dot(point - hole_.exit, point - hole_.exit) > square(reach_)) {
      return followed_scale;
    }
    return frame_ ? mesh::section_scale(*frame_, point)
                  : 2 * std::abs(point.x - mesh::slot_middle(hole_, point.y)) / hole_.width;
  }

  /// A level cut through a hole is its section stretched by length / thickness along its heading,
  /// so a tilt changes the cut.
  Vec3 reshaped(const Vec3& offset, const Vec3& tilt) const {
    const Vec3& side = frame_->side();
    const Vec3 heading{side.y, -side.x, 0};
    const double level_run = dot(run_, heading);
    const double length = norm(run_);
    const double ahead = dot(offset, heading) * thickness_ / length;
    const double shear = level_run * dot(tilt, side) / (thickness_ * (length + thickness_));
    const double stretch = level_run * dot(tilt, heading) / (thickness_ * length);
    return (stretch * ahead + shear * dot(offset, side)) * heading + shear * ahead * side;
  }

  mesh::Hole hole_;
  int up_;
  double thickness_ = 0;
  std::optional<mesh::HoleFrame> frame_;
  Vec3 run_;
  double reach_ = 0;  ///< No point further from the exit can move.
  double clear_ = followed_scale;
};

using Move = std::function<Vec3(const Vec3& point, const Vector& errors)>;

UncertainInput moving_hole(const SteadyProblem& problem, const mesh::Hole& hole, std::size_t wall,
                           Index count, const Move& move) {
  const std::shared_ptr<const bem::Boundary> drawn = problem.wall_boundary;
  return {.prior = {{Vector::Ones(count)}},
          .columns =
              [=](const SteadyProblem& present, const NodalSolution& at) {
                return moving_wall_columns(present, at, wall, count, [&](int point, Index k) {
                  return move(drawn->mesh().points[point], Vector::Unit(count, k));
                });
              },
          .apply =
              [=](ProblemDraft& draft, const Vector& errors) {
                draft.mesh_moves.emplace_back(
                    [move, errors](const Vec3& point) { return move(point, errors); });
              },
          .reach = linear_hole_move * hole.width};
}

}  // namespace

UncertainInput hole_position_error(const SteadyProblem& problem, const mesh::Plate& plate,
                                   const mesh::Hole& hole, std::size_t wall) {
  const HoleMoves moves(problem, plate, hole, wall);
  const int axes = problem.boundary->mesh().dimension - 1;
  return moving_hole(problem, hole, wall, 2L * axes, [=](const Vec3& point, const Vector& errors) {
    std::array<Vec3, 2> ends;
    for (int k = 0; k < 2 * axes; ++k) {
      ends[k / axes][k % axes] = errors[k];
    }
    return moves.at(point, ends[0], ends[1], 0);
  });
}

UncertainInput hole_diameter_error(const SteadyProblem& problem, const mesh::Plate& plate,
                                   const mesh::Hole& hole, std::size_t wall) {
  const HoleMoves moves(problem, plate, hole, wall);
  return moving_hole(problem, hole, wall, 1,
                     [moves, width = hole.width](const Vec3& point, const Vector& errors) {
                       return moves.at(point, {}, {}, errors[0] / width);
                     });
}

}  // namespace wallflux::inverse
