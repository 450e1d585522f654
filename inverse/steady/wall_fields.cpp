#include "inverse/steady/wall_fields.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "core/error.hpp"

namespace wallflux::inverse {
namespace {

/// The prior on a wall's level, in ln h or in multiples of the first fit's flux: all but flat.
constexpr double log_level_deviation = 4;
constexpr double flux_level_deviation = 20;
/// Taken off a prior's log likelihood for each degree of freedom that it uses. With none, rough
/// priors that the data cannot rule out make the bands too wide. With too much, the bands miss the
/// bubbles and streaks that the data cannot see, of which a surface has more than a curve.
constexpr double curve_freedom_cost = 0.5;
constexpr double surface_freedom_cost = 0.25;
/// An entrance effect alone varies h by about this share. Weak data would otherwise pass a wall for
/// nearly uniform, with bands to match.
constexpr double usual_variation = 0.3;
/// A flux within this many standard deviations of zero may be that of a blocked passage.
constexpr double blocked_score = 6;
/// Shares of the part's range of temperature: how far a uniform flux may put a wall beyond its
/// fluid's temperature, and how far short of it such a wall is then taken to be.
constexpr double greatest_overshoot = 0.2;
constexpr double least_excess = 0.03;
/// One wall's first h stays within this factor of that which suits all.
constexpr double greatest_contrast = 20;

/// Means over a piece, in the first fit.
struct Mean {
  double convected = 0;  ///< The flux less that of its heater and radiation.
  double excess = 0;     ///< T - fluid temperature.
  double temperature = 0;
  double fluid_temperature = 0;
};

Mean mean_on(const Iterate& iterate, const WallPiece& piece) {
  Mean mean;
  for (Index i = 0; i < piece.rows; ++i) {
    const Index row = piece.first_row + i;
    const bem::Law& law = iterate.problem().wall_laws[iterate.model().wall_nodes()[row]];
    const double t = iterate.problem().material.temperature(iterate.now().wall_potential(row, 0));
    const double weight = piece.field.weights()[i];
    mean.convected += weight * (iterate.now().wall_flux(row, 0) - law.outflow(t));
    mean.excess += weight * (t - law.fluid_temperature);
    mean.temperature += weight * t;
  }
  // A blocked passage takes no heat, and noise then gives its flux either sign.
  const double doubt = iterate.level_deviations()[&piece - iterate.model().pieces().data()];
  if (std::abs(mean.convected) < blocked_score * doubt) {
    mean.convected = std::copysign(std::max(std::abs(mean.convected), doubt), mean.excess);
  }
  // Where h is high, the wall lies closer to its fluid than a uniform flux can tell.
  const Matrix& potential = iterate.now().fields.potential;
  const double range = (potential.maxCoeff() - potential.minCoeff()) /
                       iterate.problem().material.conductivity()(mean.temperature);
  const double ahead = mean.convected < 0 ? -mean.excess : mean.excess;
  mean.fluid_temperature = mean.temperature - mean.excess;
  if (ahead > -greatest_overshoot * range) {
    mean.excess = std::copysign(std::max({ahead, least_excess * range, 1e-3}), mean.convected);
  }
  return mean;
}

/// The one h that suits all walls with a fluid temperature.
double common_coefficient(const Iterate& iterate) {
  double power = 0;
  double squares = 0;
  const WallPiece* example = nullptr;
  for (const WallPiece& piece : iterate.model().pieces()) {
    if (iterate.problem().walls[piece.wall].has_fluid) {
      const Mean mean = mean_on(iterate, piece);
      power += piece.area * mean.convected * mean.excess;
      squares += piece.area * square(mean.excess);
      example = example == nullptr || mean.convected * mean.excess < 0 ? &piece : example;
    }
  }
  if (example != nullptr && !(power > 0)) {
    const Mean mean = mean_on(iterate, *example);
    throw InputError(fmt::format(
        "surface.{}: the data put this wall at {:.5g} K with {:.4g} W/m2 leaving the solid, but "
        "its fluid is at {:.5g} K, so heat would flow from cold to hot. Check fluid_temperature, "
        "that "
        "no temperature in Celsius is read as kelvin (temperature_unit), and the sign of the flux "
        "(flux_sign)",
        iterate.problem().walls[example->wall].name, mean.temperature, mean.convected,
        mean.fluid_temperature));
  }
  return example != nullptr ? power / squares : 0;
}

}  // namespace

WallFields::WallFields(const Iterate& iterate) : model_(iterate.model()) {
  const double common = common_coefficient(iterate);
  const std::vector<WallPiece>& pieces = model_.pieces();
  family_.freedom_cost =
      iterate.problem().boundary->mesh().dimension == 2 ? curve_freedom_cost : surface_freedom_cost;
  family_.usual_amplitude = usual_variation;
  for (std::size_t p = 0; p < pieces.size(); ++p) {
    const HiddenWall& wall = iterate.problem().walls[pieces[p].wall];
    if (wall.uniform && p > 0 && pieces[p - 1].wall == pieces[p].wall) {
      blocks_.push_back(blocks_.back());
      continue;
    }
    Block block{size(), wall.uniform ? 1 : pieces[p].shapes.cols(), wall.has_fluid,
                iterate.scales()[static_cast<Index>(p)]};
    if (block.logarithmic) {
      const Mean mean = mean_on(iterate, pieces[p]);
      block.scale = std::clamp(mean.convected / mean.excess, common / greatest_contrast,
                               common * greatest_contrast);
    }
    blocks_.push_back(block);
    family_.fixed.conservativeResizeLike(Vector::Zero(size() + block.count));
    family_.fixed[block.first] = block.logarithmic ? log_level_deviation : flux_level_deviation;
    if (!wall.uniform) {
      family_.blocks.push_back({block.first, pieces[p].covariances});
    }
  }
  family_.by_blocks = model_.zones().size() > 1;
  share_shapes();
}

void WallFields::share_shapes() {
  std::map<int, Index> firsts;
  for (std::size_t p = 0; p < blocks_.size(); ++p) {
    if (const int leader = model_.pieces()[p].row_leader; leader >= 0) {
      const auto [entry, is_new] = firsts.try_emplace(leader, size());
      if (is_new) {
        family_.blocks.push_back({size(), model_.pieces()[leader].covariances, true});
        family_.fixed.conservativeResizeLike(Vector::Zero(size() + blocks_[leader].count));
      }
      blocks_[p].first_shared = entry->second;
    }
  }
}

BlockRow WallFields::gathering(std::size_t piece) const {
  const Block& block = blocks_[piece];
  const Matrix& shared = model_.pieces()[piece].from_leader;
  BlockRow result{index_range(block.first, block.count),
                  Matrix::Identity(block.count, block.count + shared.cols())};
  if (block.first_shared >= 0) {
    append_range(result.columns, block.first_shared, shared.cols());
    result.values.rightCols(shared.cols()) = shared;
  }
  return result;
}

Vector WallFields::own(std::size_t piece, const Vector& coefficients) const {
  const BlockRow gather = gathering(piece);
  return gather.values * Vector(coefficients(gather.columns));
}

bool WallFields::are_linear() const { return std::ranges::none_of(blocks_, &Block::logarithmic); }

Vector WallFields::field(const Vector& coefficients) const {
  Vector field(model_.wall_nodes().size());
  for (std::size_t p = 0; p < blocks_.size(); ++p) {
    const WallPiece& piece = model_.pieces()[p];
    field.segment(piece.first_row, piece.rows) =
        piece.shapes.leftCols(blocks_[p].count) * own(p, coefficients);
  }
  return field;
}

Vector WallFields::values(const Vector& coefficients) const {
  Vector values = field(coefficients);
  for (std::size_t p = 0; p < blocks_.size(); ++p) {
    const Block& block = blocks_[p];
    const double level = coefficients[block.first];
    for (double& value : values.segment(model_.pieces()[p].first_row, model_.pieces()[p].rows)) {
      value = block.scale * (block.logarithmic ? std::exp(level) * link_(value - level) : value);
    }
  }
  return values;
}

BlockRow WallFields::derivatives(std::size_t piece, const Vector& coefficients) const {
  const Block& block = blocks_[piece];
  Matrix result = block.scale * model_.pieces()[piece].shapes.leftCols(block.count);
  if (block.logarithmic) {
    const Vector variation = model_.pieces()[piece].shapes.middleCols(1, block.count - 1) *
                             own(piece, coefficients).tail(block.count - 1);
    const double level = std::exp(coefficients[block.first]);
    const Vector slopes = level * variation.unaryExpr([&](double f) { return link_.slope(f); });
    result = slopes.asDiagonal() * result;
    result.col(0) = block.scale * level * variation.unaryExpr(link_);
  }
  BlockRow gather = gathering(piece);
  gather.values = block.first_shared >= 0 ? Matrix(result * gather.values) : result;
  return gather;
}

Vector WallFields::coefficients(const Vector& values) const {
  Vector coefficients = Vector::Zero(size());
  for (std::size_t p = 0; p < blocks_.size(); ++p) {
    const WallPiece& piece = model_.pieces()[p];
    const Vector& weights = piece.field.weights();
    Vector field = values.segment(piece.first_row, piece.rows) / blocks_[p].scale;
    if (blocks_[p].logarithmic) {  // The level is that at which the variation has no mean.
      const Vector ratio = field;
      double level = weights.dot(ratio);
      for (int round = 0; round < 10; ++round) {
        field = (ratio / level).unaryExpr([&](double g) { return link_.inverse(g); });
        const Vector slopes = field.unaryExpr([&](double f) { return link_.slope(f); });
        level *= std::exp(weights.dot(field) / weights.dot((ratio / level).cwiseQuotient(slopes)));
      }
      field.array() += std::log(level);
    }
    coefficients.segment(blocks_[p].first, blocks_[p].count) =
        piece.shapes.leftCols(blocks_[p].count).transpose() * weights.cwiseProduct(field);
  }
  return coefficients;
}

}  // namespace wallflux::inverse
