#include "inverse/steady/resolution.hpp"

#include "mesh/search/box_tree.hpp"

namespace wallflux::inverse {
namespace {

constexpr double resolved_share = 0.5;
/// The widths tried fall from the wall's extent in this many steps, each by the root of 2, so that
/// each bump is the square of the one before.
constexpr int width_steps = 10;
/// The width is found at this many places for each shape, and is the same round each.
constexpr int places_per_shape = 4;

/// A bump is smooth, so on a wall with more rows than this, neighbouring rows are taken as one.
constexpr int most_lumps = 1000;

/// A piece's rows in lumps, each at the centre of its area.
struct Lumps {
  std::vector<Vec3> points;
  Vector areas;

  Lumps(const SmoothField& field, const std::vector<Vec3>& of_rows) : weights_(field.weights()) {
    std::vector<Vec3> seeds = of_rows;
    if (of_rows.size() > most_lumps) {
      seeds.clear();
      std::ranges::transform(field.spread(most_lumps), std::back_inserter(seeds),
                             [&](int row) { return of_rows[row]; });
    }
    const mesh::BoxTree tree = mesh::tree_of_points(seeds);
    for (int row = 0; row < std::ssize(of_rows); ++row) {
      of_row_.push_back(
          seeds.size() < of_rows.size() ? mesh::nearest_point(tree, seeds, of_rows[row]) : row);
    }
    points.resize(seeds.size());
    areas = integrals(Vector::Ones(weights_.size()));
    for (int row = 0; row < std::ssize(of_rows); ++row) {
      points[of_row_[row]] += weights_[row] / areas[of_row_[row]] * of_rows[row];
    }
  }

  /// Of columns on the rows, over each lump.
  Matrix integrals(const Eigen::Ref<const Matrix>& columns) const {
    Matrix sums = Matrix::Zero(std::ssize(points), columns.cols());
    for (Index j = 0; j < columns.cols(); ++j) {
      for (Index row = 0; row < columns.rows(); ++row) {
        sums(of_row_[row], j) += weights_[row] * columns(row, j);
      }
    }
    return sums;
  }

 private:
  const Vector& weights_;
  std::vector<int> of_row_;
};

/// (points, centres)
Matrix bumps_at(const std::vector<Vec3>& points, const std::vector<Vec3>& centres,
                const Vector& widths) {
  Eigen::ArrayXXf powers(points.size(), centres.size());
  for (Index j = 0; j < powers.cols(); ++j) {
    const double rate = -4 * std::numbers::ln2 / square(widths[j]);
    for (Index i = 0; i < powers.rows(); ++i) {
      const Vec3 apart = points[i] - centres[j];
      powers(i, j) = static_cast<float>(std::max(rate * dot(apart, apart), -60.0));
    }
  }
  return powers.exp().cast<double>();
}

Vector resolved_widths(const WallPiece& piece, const Lumps& lumps, const std::vector<Vec3>& centres,
                       const Matrix& recovered) {
  const double extent = piece.field.extent();
  const Vector& areas = lumps.areas;
  const Index varying = recovered.rows() - 1;  // All but the level.
  const Matrix projector = lumps.integrals(piece.shapes.middleCols(1, varying)).transpose();
  const Matrix own = recovered.bottomRightCorner(varying, varying);
  Vector widths = Vector::Constant(std::ssize(centres), extent);
  Matrix bumps = bumps_at(lumps.points, centres, widths);
  widths.setConstant(infinity);
  for (int step = 0; varying > 0 && step < width_steps; ++step) {
    const Matrix parts = projector * bumps;
    const Vector found = parts.cwiseProduct(own * parts).colwise().sum();
    const Vector means = bumps.transpose() * areas;
    bumps = bumps.cwiseAbs2().cwiseMax(1e-60);
    const Vector whole = bumps.transpose() * areas - means.cwiseAbs2();
    for (Index centre = 0; centre < widths.size(); ++centre) {
      if (found[centre] >= resolved_share * whole[centre]) {
        widths[centre] = extent * std::exp2(-step / 2.0);
      }
    }
  }
  return widths;
}

}  // namespace

void add_resolution(WallEstimate& walls, const WallFit& fit, std::size_t piece,
                    const Matrix& recovered) {
  const ResponseModel& model = fit.iterate().model();
  const WallPiece& own = model.pieces()[piece];
  std::vector<Vec3> points;
  for (Index row = own.first_row; row < own.first_row + own.rows; ++row) {
    points.push_back(fit.iterate().problem().wall_boundary->nodes()[walls.nodes[row]].point);
  }
  std::vector<Vec3> centres;
  for (const int i : own.field.spread(places_per_shape * static_cast<int>(own.shapes.cols()))) {
    centres.push_back(points[i]);
  }
  const Lumps lumps(own.field, points);
  const Vector at_centres = resolved_widths(own, lumps, centres, recovered);
  const mesh::BoxTree tree = mesh::tree_of_points(centres);
  auto widths = walls.resolution.segment(own.first_row, own.rows);
  for (Index i = 0; i < own.rows; ++i) {
    widths[i] = at_centres[mesh::nearest_point(tree, centres, points[i])];
  }

  Matrix averages = bumps_at(lumps.points, points, widths);
  averages.array().rowwise() /= (lumps.areas.transpose() * averages).eval().array();
  const WallQuantity& sought =
      fit.fields().blocks()[piece].logarithmic ? walls.coefficient : walls.flux;
  walls.averaged.value.segment(own.first_row, own.rows) =
      averages.transpose() * lumps.integrals(sought.value.segment(own.first_row, own.rows));
  const int zone = model.zone_of_row(own.first_row);
  const Index first = own.first_row - model.zones()[zone].first_row;
  walls.averaged.sensitivity[zone].middleRows(first, own.rows).noalias() =
      averages.transpose() * lumps.integrals(sought.sensitivity[zone].middleRows(first, own.rows));
}

}  // namespace wallflux::inverse
