#include "inverse/steady/inputs/instruments.hpp"

#include <algorithm>

#include "inverse/steady/observations.hpp"
#include "mesh/surface/gradient.hpp"

namespace wallflux::inverse {
namespace {

/// Modes of a sparse flux's error are kept until they hold all but this share of its variance.
constexpr double dropped_variance = 1e-4;
constexpr Index most_flux_modes = 250;
/// Readings are placed again once they move by this share of their surface's smallest element. The
/// error of the linear move is then near 0.1% of the change across that element.
constexpr double linear_move = 0.05;
/// A gain beyond this is fitted again, since its column comes from a solution that still had it.
constexpr double linear_gain = 0.015;

Vec3 along_surface(const Vec3& move, const Vec3& normal) {
  return move - dot(move, normal) * normal;
}

/// The temperature that an exact instrument would read at each node.
Vector outside_temperature(const SteadyProblem& problem, const NodalSolution& at) {
  Vector outside = at.temperature;
  for (Index node = 0; node < outside.size(); ++node) {
    outside[node] -= problem.laws[node].resistance * at.flux[node];
  }
  return outside;
}

/// (nodes, unknowns): the gradient of a field times each move. A constant element has no gradient
/// of its own, and takes that of the readings' `fit`.
Matrix change_along(const bem::Boundary& boundary, const Vector& field,
                    const measure::SurfaceFit& fit, const Misplacement& moves, Index count) {
  Matrix change = Matrix::Zero(boundary.size(), count);
  for (const int e : fit.elements()) {
    const mesh::Patch& patch = boundary.patches()[e];
    mesh::PerNode values{};
    std::ranges::transform(
        mesh::geometry_basis(patch.shape()).nodes(), values.begin(),
        [&](mesh::Local at) { return boundary.interpolate(field.data(), e, at); });
    for (int i = 0; i < boundary.basis(e).size(); ++i) {
      const int node = boundary.first_node(e) + i;
      const mesh::Local at = boundary.basis(e).nodes()[i];
      const Vec3 gradient = boundary.order() == bem::Order::constant
                                ? fit.gradient(e, at)
                                : mesh::surface_gradient(patch, values, at);
      const auto here = moves(boundary.nodes()[node].point, boundary.nodes()[node].normal);
      for (Index k = 0; k < count; ++k) {
        change(node, k) = dot(gradient, here[k]);
      }
    }
  }
  return change;
}

}  // namespace

UncertainInput temperature_error(std::vector<std::size_t> entries,
                                 std::shared_ptr<const Pattern> pattern) {
  return {.prior = {pattern->shapes},
          .columns = [=](const SteadyProblem& problem, const NodalSolution&) {
            InputColumns columns;
            for (const std::size_t m : entries) {
              columns.readings[m] = pattern->on_boundary(problem.boundary->size(),
                                                         Vector::Ones(pattern->modes.rows()));
            }
            return columns;
          }};
}

UncertainInput temperature_gain_error(std::vector<std::size_t> entries) {
  const auto columns_of = [=](const SteadyProblem& problem, const NodalSolution& at) {
    double mean = 0;
    for (const std::size_t m : entries) {
      mean += problem.measured[m].temperature.fit->mean() / static_cast<double>(entries.size());
    }
    InputColumns columns;
    for (const std::size_t m : entries) {
      columns.readings[m] = outside_temperature(problem, at).array() - mean;
    }
    return columns;
  };
  return {.columns = columns_of, .reach = linear_gain};
}

UncertainInput flux_error(std::shared_ptr<const Pattern> pattern) {
  const auto columns_of = [=](const SteadyProblem& problem, const NodalSolution& at) {
    return InputColumns{
        .measured_flux = pattern->on_boundary(problem.boundary->size(), at.flux(pattern->nodes))};
  };
  return {.prior = {pattern->shapes}, .columns = columns_of, .reach = linear_gain};
}

UncertainInput sparse_flux_error(const SteadyProblem& problem, std::size_t entry) {
  const bem::Boundary& boundary = *problem.boundary;
  const MeasuredField& flux = *problem.measured[entry].flux;
  const std::vector<int> nodes = problem.nodes_of(problem.measured[entry]);
  Vector roots(nodes.size());
  for (Index i = 0; i < roots.size(); ++i) {
    roots[i] = std::sqrt(std::abs(boundary.nodes()[nodes[i]].area));
  }
  const SymmetricEigen parts = symmetric_eigen(
      roots.asDiagonal() *
      flux.fit->covariance_at(node_places(boundary, flux.fit->elements()))(roots.asDiagonal()));
  Index count = 1;
  while (count < std::min(most_flux_modes, roots.size()) &&
         parts.values.tail(roots.size() - count).sum() > dropped_variance * parts.values.sum()) {
    ++count;
  }
  const auto modes = std::make_shared<Matrix>(Matrix::Zero(boundary.size(), count));
  (*modes)(nodes, Eigen::all) = flux.noise * roots.cwiseInverse().asDiagonal() *
                                parts.vectors.leftCols(count) *
                                parts.values.head(count).cwiseSqrt().asDiagonal();
  return {.source = "noise",
          .prior = {{Vector::Ones(count)}, 1.0, 1, false},
          .columns = [modes](const SteadyProblem&, const NodalSolution&) {
            return InputColumns{.measured_flux = *modes};
          }};
}

UncertainInput position_error(const SteadyProblem& problem, std::vector<std::size_t> entries,
                              Misplacement moves) {
  const std::shared_ptr<const bem::Boundary> drawn = problem.boundary;
  Index count = 0;
  double smallest = infinity;
  double greatest_move = 0;
  for (const std::size_t m : entries) {
    for (const int e : problem.measured[m].temperature.fit->elements()) {
      const bem::Node& node = drawn->nodes()[drawn->first_node(e)];
      const std::vector<Vec3> here = moves(node.point, node.normal);
      count = std::ssize(here);
      smallest = std::min(smallest, drawn->patches()[e].size());
      for (const Vec3& move : here) {
        greatest_move = std::max(greatest_move, norm(move));
      }
    }
  }
  UncertainInput input{.prior = {{Vector::Ones(count)}},
                       .reach = linear_move * smallest / greatest_move};
  // A reading placed at x was taken at x + d: T(x) + grad T . d, and so for the flux.
  input.columns = [=](const SteadyProblem& present, const NodalSolution& at) {
    InputColumns columns;
    for (const std::size_t m : entries) {
      const MeasuredSurface& surface = present.measured[m];
      columns.readings[m] = change_along(*present.boundary, outside_temperature(present, at),
                                         *surface.temperature.fit, moves, count);
      if (surface.flux) {
        columns.measured_flux =
            -change_along(*present.boundary, at.flux, *surface.flux->fit, moves, count);
      }
    }
    return columns;
  };
  input.apply = [=](ProblemDraft& draft, const Vector& errors) {
    for (const std::size_t m : entries) {
      const auto locate = std::make_shared<mesh::SurfaceLocator>(
          drawn->patches(), draft.problem.measured[m].temperature.fit->elements());
      draft.reading_moves[m] = [=, hint = -1](const Vec3& point) mutable {
        const mesh::Location place = (*locate)(point, hint);
        hint = place.element;
        const std::vector<Vec3> here = moves(point, drawn->patches()[hint].normal(place.at));
        Vec3 sum;
        for (Index k = 0; k < count; ++k) {
          sum += errors[k] * here[k];
        }
        return sum;
      };
    }
  };
  return input;
}

RigidMoves rigid_moves(const SteadyProblem& problem, std::size_t entry) {
  const std::vector<Vec3>& points = problem.measured[entry].temperature.samples->points;
  Vec3 centre;
  for (const Vec3& point : points) {
    centre += point / static_cast<double>(points.size());
  }
  // Each move is shift + turn x r + scale r, with r from the centre.
  struct Move {
    std::string name;
    Vec3 shift;
    Vec3 turn;
    double scale = 0;

    Vec3 at(const Vec3& r) const { return shift + cross(turn, r) + scale * r; }
  };
  const int dimension = problem.boundary->mesh().dimension;
  std::vector<Move> all;
  for (int axis = 0; axis < dimension; ++axis) {
    all.emplace_back(Move{std::string("shift_") + "xyz"[axis]}).shift[axis] = 1;
  }
  for (int axis = dimension == 2 ? 2 : 0; axis < 3; ++axis) {
    all.emplace_back(Move{std::string("turn_") + "xyz"[axis]}).turn[axis] = 1;
  }
  all.push_back({.name = "scale", .scale = 1});

  const std::vector<int> nodes = problem.nodes_of(problem.measured[entry]);
  RigidMoves rigid;
  std::vector<Move> kept;
  for (const Move& move : all) {
    double farthest = 1e-300;
    for (const Vec3& point : points) {
      farthest = std::max(farthest, norm(move.at(point - centre)));
    }
    if (farthest > 1e-9 && std::ranges::any_of(nodes, [&](int n) {
          const bem::Node& node = problem.boundary->nodes()[n];
          return norm(along_surface(move.at(node.point - centre), node.normal)) > 0.01 * farthest;
        })) {
      rigid.names.push_back(move.name);
      kept.push_back({"", move.shift / farthest, move.turn / farthest, move.scale / farthest});
    }
  }
  rigid.moves = [kept, centre](const Vec3& point, const Vec3& normal) {
    std::vector<Vec3> moves;
    moves.reserve(kept.size());
    for (const Move& move : kept) {
      moves.push_back(along_surface(move.at(point - centre), normal));
    }
    return moves;
  };
  return rigid;
}

UncertainInput sensor_error(Matrix columns) {
  return {.prior = {{Vector::Ones(columns.cols())}},
          .columns = [columns](const SteadyProblem&, const NodalSolution&) {
            return InputColumns{.sensors = columns};
          }};
}

UncertainInput sensor_position_error(const SteadyProblem& problem) {
  const Index count = std::ssize(problem.sensors.places);
  const int dimension = problem.boundary->mesh().dimension;
  return {.prior = {{Vector::Ones(count * dimension)}},
          .columns =
              [=](const SteadyProblem&, const NodalSolution& at) {
                InputColumns columns{.sensors = Matrix::Zero(count, count * dimension)};
                for (Index s = 0; s < count; ++s) {
                  for (int axis = 0; axis < dimension; ++axis) {
                    columns.sensors(s, s * dimension + axis) = at.sensor_gradients[s][axis];
                  }
                }
                return columns;
              },
          // The gradients come from a solution, and the first is rough.
          .reach = 1e-3 * problem.boundary->extent()};
}

}  // namespace wallflux::inverse
