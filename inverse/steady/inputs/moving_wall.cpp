#include "inverse/steady/inputs/moving_wall.hpp"

#include <algorithm>

#include "core/gauss.hpp"
#include "mesh/search/box_tree.hpp"
#include "mesh/surface/open_edges.hpp"

namespace wallflux::inverse {
namespace {

constexpr int quadrature_order = 4;

/// Continuous quadratic fields on a wall, one value for each point of its mesh. The solver's own
/// fields jump between elements, and so cannot be integrated by parts.
class WallSpace {
 public:
  WallSpace(const bem::Boundary& boundary, const std::vector<int>& elements)
      : boundary_(boundary), elements_(elements) {
    for (const int e : elements) {
      const mesh::Element& element = boundary.mesh().elements[e];
      for (int i = 0; i < mesh::point_count(element.shape); ++i) {
        rows_.try_emplace(element.points[i], std::ssize(rows_));
      }
    }
    Matrix mass = Matrix::Zero(size(), size());
    integrate([&](int e, mesh::Local at, double area) {
      const Vector shares = shapes(e, at);
      const std::vector<Index> own = rows(e);
      mass(own, own) += area * shares.lazyProduct(shares.transpose());
    });
    mass_root_ = cholesky(std::move(mass));
  }

  Index size() const { return std::ssize(rows_); }
  const std::map<int, Index>& rows_by_point() const { return rows_; }

  std::vector<Index> rows(int e) const {
    const mesh::Element& element = boundary_.mesh().elements[e];
    std::vector<Index> own(mesh::point_count(element.shape));
    for (std::size_t i = 0; i < own.size(); ++i) {
      own[i] = rows_.at(element.points[i]);
    }
    return own;
  }

  Vector shapes(int e, mesh::Local at) const {
    const mesh::Basis& basis = mesh::geometry_basis(boundary_.patches()[e].shape());
    return Vector::Map(basis(at).data(), basis.size());
  }

  /// (3, points of the element)
  Matrix gradients(int e, mesh::Local at) const {
    const mesh::Patch& patch = boundary_.patches()[e];
    const mesh::Basis& basis = mesh::geometry_basis(patch.shape());
    const mesh::PerNode by_u = basis.combine(mesh::monomials_by_u(at));
    const mesh::PerNode by_v = basis.combine(mesh::monomials_by_v(at));
    const mesh::Tangents here = patch.tangents(at);
    Matrix all(3, basis.size());
    for (int i = 0; i < basis.size(); ++i) {
      const Vec3 gradient = here.gradient(by_u[i], by_v[i]);
      all.col(i) << gradient.x, gradient.y, gradient.z;
    }
    return all;
  }

  void integrate(const std::function<void(int element, mesh::Local at, double area)>& add) const {
    for (const int e : elements_) {
      const mesh::Patch& patch = boundary_.patches()[e];
      for (const auto& [at, weight] : mesh::quadrature_rule(patch.shape(), quadrature_order)) {
        add(e, at, weight * norm(patch.tangents(at).area()));
      }
    }
  }

  /// The fields that have these integrals against each shape function.
  Matrix fields_of(const Matrix& loads) const {
    return solve_upper(mass_root_, solve_upper_transposed(mass_root_, loads));
  }

  Vector project(const std::function<double(int element, mesh::Local at)>& field) const {
    Vector load = Vector::Zero(size());
    integrate([&](int e, mesh::Local at, double area) {
      load(rows(e)) += area * field(e, at) * shapes(e, at);
    });
    return fields_of(load);
  }

 private:
  const bem::Boundary& boundary_;
  const std::vector<int>& elements_;
  std::map<int, Index> rows_;
  Matrix mass_root_;
};

using Moves = std::array<Matrix, 3>;  ///< By axis: (points of the wall, unknowns).

/// (3, unknowns)
Matrix move_at(const Moves& moves, const std::vector<Index>& rows, const Vector& shapes) {
  Matrix here(3, moves[0].cols());
  for (int axis = 0; axis < 3; ++axis) {
    here.row(axis) = shapes.transpose().lazyProduct(moves[axis](rows, Eigen::all));
  }
  return here;
}

Eigen::RowVectorXd divergence(const Moves& moves, const std::vector<Index>& rows,
                              const Matrix& gradients) {
  Eigen::RowVectorXd sum = Eigen::RowVectorXd::Zero(moves[0].cols());
  for (int axis = 0; axis < 3; ++axis) {
    sum += gradients.row(axis).lazyProduct(moves[axis](rows, Eigen::all));
  }
  return sum;
}

Eigen::Vector3d as_column(const Vec3& v) { return {v.x, v.y, v.z}; }

/// The gradient of the potential at a wall, from its part along the wall and the flux through it.
Vec3 whole_gradient(const SteadyProblem& problem, int element, const Eigen::Vector3d& slope,
                    const Vec3& normal, double flux, double temperature) {
  const Vec3 along{slope.x(), slope.y(), slope.z()};
  const Vec3 per_slope = problem.conduct(element, normal, temperature);
  return along - (flux + dot(per_slope, along)) / dot(per_slope, normal) * normal;
}

/// Adds the flux of the strip that each face gains where the rim moves.
void add_rims(const SteadyProblem& problem, const NodalSolution& at, std::size_t wall,
              const WallSpace& space, const Moves& moves, std::vector<int> faces, Matrix& loads) {
  const bem::Boundary& walls = *problem.wall_boundary;
  const bem::Boundary& outer = *problem.boundary;
  if (faces.empty()) {  // A plate's top and bottom are its first two surfaces.
    faces = mesh::elements_of(outer.mesh(), 0);
    std::ranges::copy(mesh::elements_of(outer.mesh(), 1), std::back_inserter(faces));
  }
  mesh::Box box;
  for (const auto& [point, row] : space.rows_by_point()) {
    box.add(walls.mesh().points[point]);
  }
  std::erase_if(faces, [&](int e) {
    const Vec3& centre = outer.patches()[e].centre();
    return box.gap({centre, centre}) > box.diagonal() / 4 + 4 * outer.patches()[e].size();
  });
  if (faces.empty()) {
    return;
  }
  const mesh::SurfaceLocator on_faces(outer.patches(), std::move(faces));
  for (const auto& [e, edge] : mesh::open_edges(walls.mesh(), problem.walls[wall].elements)) {
    const mesh::Patch& patch = walls.patches()[e];
    const int corners = mesh::corner_count(patch.shape());
    const std::vector<mesh::Local>& places = mesh::geometry_basis(patch.shape()).nodes();
    const mesh::Local from = places[edge];
    const mesh::Local to = corners == 2 ? from : places[(edge + 1) % corners];
    for (const auto& [x, weight] : gauss_legendre(3)) {
      const mesh::Local place{std::lerp(from.u, to.u, (1 + x) / 2),
                              std::lerp(from.v, to.v, (1 + x) / 2)};
      const mesh::Tangents here = patch.tangents(place);
      const double length =
          corners == 2 ? 1 : norm((to.u - from.u) * here.by_u + (to.v - from.v) * here.by_v);
      const mesh::Location foot = on_faces(here.point);
      const Vec3 up = outer.patches()[foot.element].normal(foot.at);
      const Vec3 normal = patch.normal(place);
      const Vec3 over_hole = normalised(normal - dot(normal, up) * up);
      const Vector shapes = space.shapes(e, place);
      const double flux = outer.interpolate(at.flux.data(), foot.element, foot.at);
      loads(space.rows(e), Eigen::all) +=
          weight / 2 * length * flux * shapes *
          (as_column(over_hole).transpose() * move_at(moves, space.rows(e), shapes));
    }
  }
}

}  // namespace

InputColumns moving_wall_columns(const SteadyProblem& problem, const NodalSolution& at,
                                 std::size_t wall, Index count,
                                 const std::function<Vec3(int point, Index unknown)>& move,
                                 const std::vector<int>& faces) {
  const bem::Boundary& boundary = *problem.wall_boundary;
  const std::vector<int>& elements = problem.walls[wall].elements;
  const WallSpace space(boundary, elements);
  Moves moves;
  moves.fill(Matrix(space.size(), count));
  for (const auto& [point, row] : space.rows_by_point()) {
    for (Index k = 0; k < count; ++k) {
      const Vec3 d = move(point, k);
      for (int axis = 0; axis < 3; ++axis) {
        moves[axis](row, k) = d[axis];
      }
    }
  }
  const Vector potential = space.project([&](int e, mesh::Local place) {
    return problem.material.potential(boundary.interpolate(at.wall_temperature.data(), e, place));
  });

  Matrix loads = Matrix::Zero(space.size(), count);
  space.integrate([&](int e, mesh::Local place, double area) {
    const std::vector<Index> rows = space.rows(e);
    const Vector shapes = space.shapes(e, place);
    const Matrix gradients = space.gradients(e, place);
    const Matrix d = move_at(moves, rows, shapes);
    const double flux = boundary.interpolate(at.wall_flux.data(), e, place);
    const double temperature = boundary.interpolate(at.wall_temperature.data(), e, place);
    const Vec3 normal = boundary.patches()[e].normal(place);
    const Vec3 gradient = whole_gradient(problem, e, gradients.lazyProduct(potential(rows)), normal,
                                         flux, temperature);
    const Eigen::RowVectorXd outwards = as_column(normal).transpose().lazyProduct(d);
    const Matrix carried =
        as_column(problem.conduct(e, gradient, temperature)).lazyProduct(outwards) + flux * d;
    const double released = problem.volume ? problem.volume->material_of(e).heat_source(0) : 0;
    loads(rows, Eigen::all) +=
        area *
        (gradients.transpose().lazyProduct(carried) +
         shapes.lazyProduct(flux * divergence(moves, rows, gradients) - released * outwards));
  });
  add_rims(problem, at, wall, space, moves, faces, loads);
  const Matrix source = space.fields_of(loads);

  InputColumns columns{.wall_nodes = boundary.nodes_of(elements)};
  columns.wall_source = columns.wall_temperature = columns.wall_stretch =
      Matrix(columns.wall_nodes.size(), count);
  Index row = 0;
  for (const int e : elements) {
    const std::vector<Index> rows = space.rows(e);
    for (int i = 0; i < boundary.basis(e).size(); ++i, ++row) {
      const int node = boundary.first_node(e) + i;
      const mesh::Local place = boundary.basis(e).nodes()[i];
      const Vector shapes = space.shapes(e, place);
      const Matrix gradients = space.gradients(e, place);
      const Eigen::Vector3d slope = as_column(whole_gradient(
          problem, e, gradients.lazyProduct(potential(rows)), boundary.nodes()[node].normal,
          at.wall_flux[node], at.wall_temperature[node]));
      columns.wall_source.row(row) = shapes.transpose().lazyProduct(source(rows, Eigen::all));
      columns.wall_temperature.row(row) =
          slope.transpose().lazyProduct(move_at(moves, rows, shapes)) /
          problem.material.conductivity()(at.wall_temperature[node]);
      columns.wall_stretch.row(row) = divergence(moves, rows, gradients);
    }
  }
  return columns;
}

}  // namespace wallflux::inverse
