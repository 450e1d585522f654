#include "inverse/steady/response_model.hpp"

#include <algorithm>

#include "core/key.hpp"
#include "core/parallel.hpp"
#include "inverse/steady/wall_shapes.hpp"

namespace wallflux::inverse {
namespace {

/// Sinks make a shape by strengths that nearly cancel, so they must be told apart more sharply.
constexpr double sink_tolerance = 1e-4;

void add_to_key(Key& key, const bem::Boundary& boundary) {
  key << static_cast<int>(boundary.order());
  for (const Vec3& point : boundary.mesh().points) {
    key << point;
  }
  for (const mesh::Element& element : boundary.mesh().elements) {
    key << element.points << element.surface << element.body;
  }
}

Index cause_count(const Drives& drives) {
  Index count = 0;
  for (const Drive& drive : drives) {
    count += std::ssize(drive.columns);
  }
  return count;
}

/// The drives of some combinations of each piece's causes, and their weights among all causes.
std::pair<Drives, Matrix> combinations(const Drives& drives, const std::vector<Matrix>& by_piece) {
  Drives made;
  Index count = 0;
  for (std::size_t p = 0; p < drives.size(); ++p) {
    made.push_back({index_range(count, by_piece[p].cols()), drives[p].nodes,
                    drives[p].data * by_piece[p], drives[p].sources,
                    drives[p].strengths * by_piece[p]});
    count += by_piece[p].cols();
  }
  Matrix weights = Matrix::Zero(cause_count(drives), count);
  for (std::size_t p = 0; p < drives.size(); ++p) {
    weights(drives[p].columns, made[p].columns) = by_piece[p];
  }
  return {std::move(made), std::move(weights)};
}

}  // namespace

ResponseModel::ResponseModel(const SteadyProblem& problem, std::vector<bem::Condition> conditions,
                             std::vector<bem::Source> sources, Timing& timing, Cache* cache)
    : WallPieces(problem), wall_boundary_(problem.wall_boundary) {
  const auto make = [&] { return make_engine(problem, conditions, sources, timing); };
  solver_ = cache != nullptr
                ? cache->find_or_make<bem::Engine>(model_key(problem, conditions, sources), make)
                : make();
  const Timed timed(timing, "assembly");
  make_wall_operators(problem, sources);
}

void ResponseModel::make_wall_operators(const SteadyProblem& problem,
                                        const std::vector<bem::Source>& sources) {
  if (problem.walls_are_meshed()) {
    return;
  }
  std::vector<bem::Target> targets;
  for (const int index : wall_nodes()) {
    const bem::Node& node = wall_boundary_->nodes()[index];
    targets.push_back({node.point, wall_boundary_->body_of(index), node.normal});
  }
  wall_potential_.emplace(*problem.boundary, targets, bem::Response::potential, sources);
  wall_flux_.emplace(*problem.boundary, targets, bem::Response::flux, sources);
}

Response ResponseModel::with_walls(bem::Fields fields) const {
  Response response{std::move(fields)};
  const bem::Fields& solved = response.fields;
  if (walls_are_meshed()) {
    response.wall_potential = solved.potential(wall_nodes(), Eigen::all);
    response.wall_flux = solved.flux(wall_nodes(), Eigen::all);
    return response;
  }
  response.wall_potential = (*wall_potential_)(solved);
  response.wall_flux = (*wall_flux_)(solved);
  conserve_heat(response);
  return response;
}

void ResponseModel::conserve_heat(Response& response) const {
  for (std::size_t p = 0; p < drains_.size(); ++p) {
    Eigen::RowVectorXd rate =
        -response.fields.strengths(drains_[p].sources, Eigen::all).colwise().sum();
    for (const int node : drains_[p].nodes) {
      rate += solver_->boundary().nodes()[node].area * response.fields.flux.row(node);
    }
    auto flux = response.wall_flux.middleRows(pieces()[p].first_row, pieces()[p].rows);
    const Eigen::RowVectorXd lacking =
        rate / pieces()[p].area - pieces()[p].field.weights().transpose() * flux;
    flux.rowwise() += lacking;
  }
}

Response ResponseModel::without_ripples(Response response) const {
  if (!ripplers_) {
    return response;
  }
  Matrix amounts(0, response.columns());
  for (const WallPiece& piece : pieces()) {
    const Matrix weighted = piece.field.weights().asDiagonal() *
                            response.wall_flux.middleRows(piece.first_row, piece.rows);
    amounts.conservativeResize(amounts.rows() + piece.ripples.cols(), Eigen::NoChange);
    amounts.bottomRows(piece.ripples.cols()) = piece.ripples.transpose() * weighted;
  }
  response.add(ripplers_(-amounts));
  return response;
}

Response ResponseModel::respond(const Matrix& data, const Matrix& strengths) const {
  return without_ripples(with_walls(solver_->solve(data, strengths)));
}

Response ResponseModel::discretisation_error(const Response& iterate) const {
  return without_ripples(with_walls(solver_->error(iterate.fields)));
}

bem::Fields ResponseModel::solve(const Drives& drives, const Matrix& weights) const {
  Matrix data = Matrix::Zero(solver_->boundary().size(), weights.cols());
  Matrix strengths = Matrix::Zero(std::ssize(solver_->sources()), weights.cols());
  for (const Drive& drive : drives) {
    const Matrix own = weights(drive.columns, Eigen::all);
    if (const std::vector<Index> filled = filled_columns(own); !filled.empty()) {
      const Matrix amounts = own(Eigen::all, filled);
      data(drive.nodes, filled) = Matrix(drive.data * amounts);
      strengths(drive.sources, filled) = Matrix(drive.strengths * amounts);
    }
  }
  return solver_->solve(data, strengths);
}

ResponseSet::Solve ResponseModel::solver_of(Drives drives) const {
  return [this, drives = std::make_shared<const Drives>(std::move(drives))](const Matrix& weights) {
    return with_walls(solve(*drives, weights));
  };
}

ResponseSet ResponseModel::respond_to(const SteadyProblem& problem, const Drives& drives,
                                      bool levels) {
  std::vector<Home> homes(cause_count(drives));
  Matrix uniform = Matrix::Zero(std::ssize(homes), std::ssize(zones()));
  for (std::size_t p = 0; p < drives.size(); ++p) {
    const int zone = zone_of_row(pieces()[p].first_row);
    for (std::size_t k = 0; k < drives[p].columns.size(); ++k) {
      homes[drives[p].columns[k]] = {zone, levels && k == 0};
      uniform(drives[p].columns[k], zone) = k < (levels ? 1 : drives[p].sources.size()) ? 1 : 0;
    }
  }
  if (zones().size() > 1) {
    territories_ = Territories(problem, *this, [&](const Matrix& weights) {
      return solve(drives, uniform * weights).potential;
    });
  }
  std::optional<Observations> observations;
  return {solver_of(drives),
          homes,
          zones(),
          territories_,
          [&]() -> const Observations& { return observations.emplace(problem, *solver_); },
          levels ? Territories::usual_tolerance : sink_tolerance};
}

void ResponseModel::generate_modes(const SteadyProblem& problem) {
  std::vector<Shapes> shapes(pieces().size());
  share_threads(std::ssize(shapes), [&](long p) {
    shapes[p].shapes =
        wall_shapes(*wall_boundary_, wall_nodes(), pieces()[p], most_shapes(pieces()[p]));
  });
  set_shapes(std::move(shapes));
  Drives drives;
  for (const WallPiece& piece : pieces()) {
    const auto first = wall_nodes().begin() + piece.first_row;
    drives.push_back({index_range(piece.first_shape, piece.shapes.cols()),
                      {first, first + piece.rows},
                      piece.shapes,
                      {},
                      Matrix(0, piece.shapes.cols())});
  }
  generators_ = respond_to(problem, drives, true);
}

ResponseSet ResponseModel::respond_to_unknowns(const SteadyProblem& problem, const Drives& unknowns,
                                               std::vector<Drain> drains) {
  drains_ = std::move(drains);
  return respond_to(problem, unknowns, false);
}

void ResponseModel::generate_by(const ResponseSet& responses, const Drives& unknowns,
                                std::vector<Makers> makers) {
  std::vector<Shapes> shapes;
  std::vector<Matrix> generators;
  std::vector<Matrix> ripplers;
  for (Makers& piece : makers) {
    shapes.push_back(std::move(piece.made));
    generators.push_back(std::move(piece.generators));
    ripplers.push_back(std::move(piece.ripplers));
  }
  set_shapes(std::move(shapes));
  const auto [of_shapes, shape_weights] = combinations(unknowns, generators);
  generators_ = responses.combined(shape_weights, solver_of(of_shapes));
  const auto [of_ripples, ripple_weights] = combinations(unknowns, ripplers);
  if (zones().size() > 1) {
    ripplers_ = solver_of(of_ripples);
  } else if (ripple_weights.cols() > 0) {
    ripplers_ = [whole = responses.mixed(ripple_weights)](const Matrix& amounts) {
      return whole.mixed(amounts);
    };
  }
}

Matrix ResponseModel::as_data(const Matrix& on_walls) const {
  Matrix data = Matrix::Zero(solver_->boundary().size(), on_walls.cols());
  data(wall_nodes(), Eigen::all) = on_walls;
  return data;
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
