#include "inverse/steady/response_model.hpp"

#include <algorithm>

#include "core/disjoint_sets.hpp"
#include "core/key.hpp"
#include "inverse/steady/wall_shapes.hpp"

namespace wallflux::inverse {
namespace {

void append_columns(Matrix& matrix, const Matrix& more) {
  matrix.conservativeResize(more.rows(), matrix.cols() + more.cols());
  matrix.rightCols(more.cols()) = more;
}

template <typename Change>
void pair_parts(Response& changed, const Response& other, const Change& change) {
  for (std::size_t i = 0; i < other.parts().size(); ++i) {
    change(*changed.parts()[i], *other.parts()[i]);
  }
}

/// The walls' mesh, in one piece across any contact: h does not jump there, as the temperature
/// does. In 2D a piece must stay one chain of elements.
mesh::SurfaceMesh welded_walls(const SteadyProblem& problem) {
  mesh::SurfaceMesh walls = problem.wall_boundary->mesh();
  if (!problem.volume || walls.dimension == 2) {
    return walls;
  }
  DisjointSets same(walls.points.size());
  for (const mesh::VolumeMesh::Interface& face : problem.volume->mesh().interfaces) {
    for (int corner = 0; corner < 3 && !face.periodic; ++corner) {
      same.join(face.nodes[0][corner], face.nodes[1][corner]);
    }
  }
  for (mesh::Element& element : walls.elements) {
    std::ranges::transform(element.points, element.points.begin(),
                           [&](int point) { return same.root(point); });
  }
  return walls;
}

std::vector<std::vector<int>> pieces_of(const mesh::SurfaceMesh& mesh,
                                        const std::vector<int>& elements) {
  const std::vector<int> numbers = mesh::connected_pieces(mesh, elements);
  std::vector<std::vector<int>> pieces(std::ranges::max(numbers) + 1);
  for (std::size_t i = 0; i < elements.size(); ++i) {
    pieces[numbers[i]].push_back(elements[i]);
  }
  return pieces;
}

void add_to_key(Key& key, const bem::Boundary& boundary) {
  key << static_cast<int>(boundary.order());
  for (const Vec3& point : boundary.mesh().points) {
    key << point;
  }
  for (const mesh::Element& element : boundary.mesh().elements) {
    key << element.points << element.surface << element.body;
  }
}

}  // namespace

Response Response::mixed(const Matrix& weights) const {
  Response result;
  pair_parts(result, *this,
             [&](Matrix& part, const Matrix& own) { part.noalias() = own * weights; });
  return result;
}

void Response::add(const Response& other) {
  pair_parts(*this, other, [](Matrix& part, const Matrix& more) { part += more; });
}

void Response::add_to_column(Index column, const Response& one) {
  pair_parts(*this, one, [&](Matrix& part, const Matrix& more) { part.col(column) += more; });
}

void Response::append(const Response& other) { pair_parts(*this, other, append_columns); }

ResponseModel::ResponseModel(const SteadyProblem& problem, std::vector<bem::Condition> conditions,
                             std::vector<bem::Source> sources, Timing& timing)
    : solver_(make_engine(problem, std::move(conditions), std::move(sources), timing)),
      wall_boundary_(problem.wall_boundary) {
  const mesh::SurfaceMesh walls = welded_walls(problem);
  std::vector<bem::Target> targets;
  for (std::size_t wall = 0; wall < problem.walls.size(); ++wall) {
    for (std::vector<int>& elements : pieces_of(walls, problem.walls[wall].elements)) {
      const Index first_row = std::ssize(wall_nodes_);
      std::vector<Vec3> points;
      std::vector<double> areas;
      std::vector<int> bodies;
      double area = 0;
      for (const int index : wall_boundary_->nodes_of(elements)) {
        const bem::Node& node = wall_boundary_->nodes()[index];
        wall_nodes_.push_back(index);
        bodies.push_back(problem.volume ? problem.volume->mesh().faces[node.element].body : 0);
        targets.push_back({node.point, wall_boundary_->body_of(index), node.normal});
        points.push_back(node.point);
        areas.push_back(std::abs(node.area));
        area += node.area;
      }
      const Index rows = std::ssize(points);
      pieces_.push_back({static_cast<int>(wall), std::move(elements), first_row, rows, area,
                         SmoothField(std::move(points), areas, problem.walls[wall].axis)});
      pieces_.back().bodies = std::move(bodies);
    }
  }
  if (!walls_are_meshed()) {
    const Timed timed(timing, "assembly");
    wall_potential_.emplace(solver_->boundary(), targets, bem::Response::potential);
    wall_flux_.emplace(solver_->boundary(), targets, bem::Response::flux);
  }
}

Response ResponseModel::with_walls(bem::Fields fields) const {
  Response response{std::move(fields)};
  const bem::Fields& solved = response.fields;
  if (walls_are_meshed()) {
    response.wall_potential = solved.potential(wall_nodes_, Eigen::all);
    response.wall_flux = solved.flux(wall_nodes_, Eigen::all);
    return response;
  }
  response.wall_potential = (*wall_potential_)(solver_->sources(), solved);
  response.wall_flux = (*wall_flux_)(solver_->sources(), solved);
  conserve_heat(response);
  remove_ripples(response);
  return response;
}

void ResponseModel::conserve_heat(Response& response) const {
  for (std::size_t p = 0; p < drains_.size(); ++p) {
    Eigen::RowVectorXd rate =
        -response.fields.strengths(drains_[p].sources, Eigen::all).colwise().sum();
    for (const int node : drains_[p].nodes) {
      rate += solver_->boundary().nodes()[node].area * response.fields.flux.row(node);
    }
    auto flux = response.wall_flux.middleRows(pieces_[p].first_row, pieces_[p].rows);
    const Eigen::RowVectorXd lacking =
        rate / pieces_[p].area - pieces_[p].field.weights().transpose() * flux;
    flux.rowwise() += lacking;
  }
}

void ResponseModel::remove_ripples(Response& response) const {
  if (ripplers_.columns() == 0) {
    return;
  }
  Matrix amounts(ripplers_.columns(), response.columns());
  Index first = 0;
  for (const WallPiece& piece : pieces_) {
    const Matrix weighted = piece.field.weights().asDiagonal() *
                            response.wall_flux.middleRows(piece.first_row, piece.rows);
    amounts.middleRows(first, piece.ripples.cols()) = piece.ripples.transpose() * weighted;
    first += piece.ripples.cols();
  }
  response.add(ripplers_.mixed(-amounts));
}

void ResponseModel::set_ripples(std::vector<Matrix> ripples, std::vector<Matrix> finer_modes,
                                Response ripplers) {
  ripplers_ = std::move(ripplers);
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    pieces_[p].ripples = std::move(ripples[p]);
    pieces_[p].finer_modes = std::move(finer_modes[p]);
  }
}

Response ResponseModel::respond(const Matrix& data, const Matrix& strengths) const {
  return with_walls(solver_->solve(data, strengths));
}

Response ResponseModel::discretisation_error(const Response& iterate) const {
  return with_walls(solver_->error(iterate.fields));
}

void ResponseModel::generate_modes() {
  const int count = shapes_per_piece(wall_boundary_->mesh().dimension, pieces_.size());
  std::vector<Matrix> shapes;
  Matrix data(solver_->boundary().size(), 0);
  for (const WallPiece& piece : pieces_) {
    const Matrix& modes =
        shapes.emplace_back(wall_shapes(*wall_boundary_, wall_nodes_, piece,
                                        std::clamp(static_cast<int>(piece.rows / 2), 1, count)));
    Matrix on_walls = Matrix::Zero(std::ssize(wall_nodes_), modes.cols());
    on_walls.middleRows(piece.first_row, piece.rows) = modes;
    append_columns(data, as_data(on_walls));
  }
  set_generators(std::move(shapes), respond(data));
}

void ResponseModel::set_generators(std::vector<Matrix> shapes, Response generators) {
  generators_ = std::move(generators);
  const auto candidates = flow_smoothness_candidates(wall_boundary_->mesh().dimension == 2);
  Index first_shape = 0;
  for (std::size_t p = 0; p < pieces_.size(); ++p) {
    WallPiece& piece = pieces_[p];
    piece.shapes = std::move(shapes[p]);
    piece.first_shape = first_shape;
    const Index count = piece.shapes.cols();
    Matrix all(piece.rows, count + piece.finer_modes.cols());
    all.leftCols(count) = piece.shapes;
    if (piece.finer_modes.size() > 0) {
      all.rightCols(piece.finer_modes.cols()) = piece.finer_modes;
    }
    piece.covariances = piece.field.covariances(all, candidates);
    piece.finer_variances.resize(std::ssize(candidates));
    for (Index k = 0; Matrix & covariance : piece.covariances) {
      piece.finer_variances[k++] = covariance.diagonal().tail(all.cols() - count).sum();
      covariance.conservativeResize(count, count);
    }
    first_shape += piece.shapes.cols();
  }
}

Matrix ResponseModel::project(const Matrix& on_walls) const {
  Matrix coefficients(generators_.columns(), on_walls.cols());
  for (const WallPiece& piece : pieces_) {
    const Matrix weighted = piece.field.weights().asDiagonal() * piece.shapes;
    coefficients.middleRows(piece.first_shape, weighted.cols()).noalias() =
        weighted.transpose() * on_walls.middleRows(piece.first_row, piece.rows);
  }
  return coefficients;
}

Vector ResponseModel::expand(const Vector& coefficients) const {
  Vector on_walls(wall_nodes_.size());
  for (const WallPiece& piece : pieces_) {
    on_walls.segment(piece.first_row, piece.rows) =
        piece.shapes * coefficients.segment(piece.first_shape, piece.shapes.cols());
  }
  return on_walls;
}

Matrix ResponseModel::as_data(const Matrix& on_walls) const {
  Matrix data = Matrix::Zero(solver_->boundary().size(), on_walls.cols());
  data(wall_nodes_, Eigen::all) = on_walls;
  return data;
}

int shapes_per_piece(int dimension, std::size_t pieces) {
  // The dense algebra grows as the cube of the total. The most for one piece is where the data of a
  // thick wall stop feeling further modes.
  constexpr int most_in_all = 1200;
  constexpr int least = 16;
  const int most = dimension == 2 ? 24 : 140;
  return std::clamp(most_in_all / static_cast<int>(pieces), least, most);
}

std::string model_key(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions,
                      const std::vector<bem::Source>& sources) {
  Key key;
  add_to_key(key, *problem.boundary);
  add_to_key(key, *problem.wall_boundary);
  if (problem.volume) {
    add_to_key(key, *problem.volume, problem.material);
  }
  for (const bem::Condition& condition : conditions) {
    key << condition.fixed << condition.robin;
  }
  for (const bem::Source& source : sources) {
    key << source.point << source.body;
  }
  for (const HiddenWall& wall : problem.walls) {
    key << wall.elements.front() << wall.elements.size() << wall.axis;
  }
  return key.text();
}

}  // namespace wallflux::inverse
