#include "inverse/steady/sink_model.hpp"

#include <algorithm>

#include "core/parallel.hpp"

namespace wallflux::inverse {
namespace {

/// A smooth mode is kept while the unknowns can make it with a ripple of at most about its size.
constexpr double least_likeness = 0.7;
/// Of the polynomial flux on a cap: enough to follow the field beside the rim, as a higher one
/// gains nothing. Where so many holes share the modes that each has few, a lower one serves.
constexpr int cap_degree = 4;
constexpr int crowded_cap_degree = 2;
constexpr int crowded_modes = 70;
/// Combinations of sinks and caps that move the wall flux by less than this share of what the
/// strongest does would need huge strengths, which the boundary elements cannot follow.
constexpr double weakest_combination = 1e-3;

/// Polynomials of up to `degree` at a cap's nodes, orthonormal over it: (nodes, polynomials).
Matrix cap_polynomials(const bem::Boundary& boundary, const std::vector<int>& nodes, int degree) {
  Matrix offsets(nodes.size(), 3);
  Vector roots(nodes.size());
  for (Index i = 0; i < roots.size(); ++i) {
    const bem::Node& node = boundary.nodes()[nodes[i]];
    offsets.row(i) << node.point.x, node.point.y, node.point.z;
    roots[i] = std::sqrt(std::abs(node.area));
  }
  offsets.rowwise() -= offsets.colwise().mean().eval();
  Matrix plane = offsets * symmetric_eigen(offsets.transpose() * offsets).vectors.leftCols(2);
  plane *= (plane.cwiseAbs().colwise().maxCoeff().array() + 1e-300).inverse().matrix().asDiagonal();
  Matrix powers(roots.size(), 0);
  for (int i = 0; i <= degree; ++i) {
    for (int j = 0; j <= (boundary.mesh().dimension == 3 ? degree - i : 0); ++j) {
      powers.conservativeResize(Eigen::NoChange, powers.cols() + 1);
      powers.rightCols(1) =
          roots.array() * plane.col(0).array().pow(i) * plane.col(1).array().pow(j);
    }
  }
  const Svd parts = svd(std::move(powers));
  const Index rank = (parts.values.array() > 1e-6 * parts.values[0]).count();
  return roots.cwiseInverse().asDiagonal() * parts.left.leftCols(rank) / roots.norm();
}

/// The most leading rows of `overlap`, the cosines between modes and patterns of flux, whose every
/// combination has a pattern much like it.
Index controllable_modes(const Matrix& overlap) {
  Index good = 1;
  Index bad = std::min(overlap.rows(), overlap.cols()) + 1;
  while (bad - good > 1) {
    const Index count = (good + bad) / 2;
    const Matrix gram = overlap.topRows(count) * overlap.topRows(count).transpose();
    (is_positive_definite(gram - square(least_likeness) * Matrix::Identity(count, count)) ? good
                                                                                          : bad) =
        count;
  }
  return good;
}

/// One piece's unknowns, sorted into the combinations that make its modes and those that do not.
struct Sorted {
  ResponseModel::Makers makers;
  Matrix idle;
};

Sorted sort_unknowns(const WallPiece& piece, const Matrix& wall_flux, int most_modes) {
  const Vector roots = piece.field.weights().cwiseSqrt();
  const Matrix flux = roots.asDiagonal() * wall_flux;
  const Vector sizes = flux.colwise().norm();
  const Svd parts = svd(flux * sizes.cwiseInverse().asDiagonal());
  const Index rank =
      std::min((parts.values.array() > weakest_combination * parts.values[0]).count(),
               std::max<Index>(1, piece.rows / 2));
  const Matrix patterns = parts.left.leftCols(rank);
  const Matrix useful = parts.right.leftCols(rank);
  const Matrix makers = sizes.cwiseInverse().asDiagonal() * useful *
                        parts.values.head(rank).cwiseInverse().asDiagonal();

  const Matrix modes = piece.field.modes(most_modes);
  Matrix overlap = (roots.asDiagonal() * modes).transpose() * patterns;
  const Index count = controllable_modes(overlap);
  overlap.conservativeResize(count, rank);
  const Matrix unseen =
      symmetric_eigen(overlap.transpose() * overlap).vectors.rightCols(rank - count);

  Sorted sorted;
  sorted.makers.made.shapes = modes.leftCols(count);
  sorted.makers.made.ripples = roots.cwiseInverse().asDiagonal() * (patterns * unseen);
  sorted.makers.made.finer_modes = modes.rightCols(modes.cols() - count);
  sorted.makers.generators = makers * least_squares(overlap, Matrix::Identity(count, count));
  sorted.makers.ripplers = makers * unseen;
  const Matrix weak = Matrix::Identity(sizes.size(), sizes.size()) - useful * useful.transpose();
  sorted.idle = (weak + useful * unseen * unseen.transpose() *
                            parts.values.head(rank).asDiagonal() * useful.transpose()) *
                sizes.asDiagonal();
  return sorted;
}

/// Gives a piece more unknowns, from `first` on: these fluxes on the nodes of a cap.
void add_cap(Drive& drive, Index first, const std::vector<int>& nodes, const Matrix& fluxes) {
  append_range(drive.columns, first, fluxes.cols());
  drive.nodes.insert(drive.nodes.end(), nodes.begin(), nodes.end());
  const Index columns = std::ssize(drive.columns);
  drive.data.conservativeResizeLike(Matrix::Zero(std::ssize(drive.nodes), columns));
  drive.data.bottomRightCorner(fluxes.rows(), fluxes.cols()) = fluxes;
}

}  // namespace

SinkModel::SinkModel(const SteadyProblem& problem, const std::vector<bem::Condition>& conditions,
                     const Sinks& sinks, Timing& timing, Cache& cache)
    : model_(problem, conditions, sinks.sources, timing, &cache) {
  const bem::Boundary& boundary = *problem.boundary;
  const Index sources = std::ssize(sinks.sources);
  const auto piece_of = [&](int wall, int body) {
    return std::ranges::find_if(
               model_.pieces(),
               [&](const WallPiece& piece) {
                 return piece.wall == wall &&
                        problem.wall_boundary->mesh().elements[piece.elements[0]].body == body;
               }) -
           model_.pieces().begin();
  };
  Drives drives(model_.pieces().size());
  for (Index s = 0; s < sources; ++s) {
    Drive& drive = drives.at(piece_of(sinks.walls[s], sinks.sources[s].body));
    drive.columns.push_back(s);
    drive.sources.push_back(s);
  }
  const int dimension = boundary.mesh().dimension;
  const bool crowded = dimension == 3 && shapes_per_piece(dimension, drives.size()) < crowded_modes;
  for (Index first = sources; const Sinks::Cap& cap : sinks.caps) {
    const std::vector<int> nodes = boundary.nodes_of(cap.elements);
    const Matrix fluxes =
        cap_polynomials(boundary, nodes, crowded ? crowded_cap_degree : cap_degree);
    add_cap(drives.at(piece_of(cap.wall, boundary.body_of(nodes.front()))), first, nodes, fluxes);
    first += fluxes.cols();
  }
  std::vector<ResponseModel::Drain> drains;
  for (Drive& drive : drives) {
    drive.data.conservativeResize(Eigen::NoChange, std::ssize(drive.columns));
    drive.strengths = -Matrix::Identity(std::ssize(drive.sources), std::ssize(drive.columns));
    drains.push_back({drive.sources, drive.nodes});
  }
  unknowns_ = model_.respond_to_unknowns(problem, drives, std::move(drains));

  std::vector<ResponseModel::Makers> makers(drives.size());
  idle_.resize(drives.size());
  share_threads(std::ssize(drives), [&](long p) {
    const WallPiece& piece = model_.pieces()[p];
    const int zone = model_.zone_of_row(piece.first_row);
    const Matrix flux =
        unknowns_.wall_flux(zone, drives[p].columns)
            .middleRows(piece.first_row - model_.zones()[zone].first_row, piece.rows);
    Sorted sorted = sort_unknowns(piece, flux, model_.most_shapes(piece));
    makers[p] = std::move(sorted.makers);
    idle_[p] = {drives[p].columns, std::move(sorted.idle)};
  });
  model_.generate_by(unknowns_, drives, std::move(makers));
}

}  // namespace wallflux::inverse
