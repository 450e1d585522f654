#include "study/steady/locate/channel_fit.hpp"

#include <algorithm>

#include "inverse/locate/channel_input.hpp"
#include "study/steady/locate/shapes.hpp"

namespace wallflux::study::steady {
namespace {

/// The error of a cast or drilled diameter, as a share of it.
constexpr double typical_bore = 0.01;
/// The square root of the 95% point of chi-squared with two degrees of freedom.
constexpr double region_factor = 2.4477468306808166;

/// The fitted moves of a channel, and the root of their covariance.
struct FittedMoves {
  std::vector<double> values;
  Matrix root;
};

FittedMoves moves_of(const inverse::SteadyEstimate& estimate, std::size_t input, int count) {
  FittedMoves moves{{}, Matrix(count, 0)};
  for (; std::ssize(moves.values) < count; ++input) {
    const inverse::FittedInput& fitted = estimate.inputs[input];
    if (fitted.root.size() > 0) {
      moves.root.conservativeResizeLike(Matrix::Zero(count, fitted.root.cols()));
      moves.root.middleRows(std::ssize(moves.values), fitted.root.rows()) = fitted.root;
    }
    moves.values.insert(moves.values.end(), fitted.errors.begin(), fitted.errors.end());
  }
  return moves;
}

std::array<Vec3, 2> region_of(const std::array<Vec3, 2>& axes, const Matrix& root) {
  const SymmetricEigen parts = symmetric_eigen(root * root.transpose());
  std::array<Vec3, 2> region;
  for (int k = 0; k < 2; ++k) {
    region[k] = region_factor * std::sqrt(std::max(0.0, parts.values[k])) *
                (parts.vectors(0, k) * axes[0] + parts.vectors(1, k) * axes[1]);
  }
  return region;
}

/// The thinnest place may be any whose band reaches lowest, so each edge is the least of all.
BandedValue least_wall_of(const mesh::Leeway& leeway, const FittedMoves& moves) {
  const auto thicknesses = [&](const std::vector<double>& values) {
    const std::vector<double> all = wall_thicknesses(leeway.moved(values), leeway.surroundings());
    return Vector(Vector::Map(all.data(), std::ssize(all)));
  };
  const Vector found = thicknesses(moves.values);
  const double step = 1e-4 * leeway.drawn().diameter;
  Matrix slopes(found.size(), moves.root.rows());
  for (Index k = 0; k < slopes.cols(); ++k) {
    std::vector<double> values = moves.values;
    values[k] += step;
    slopes.col(k) = (thicknesses(values) - found) / step;
  }
  const Vector half = band_factor * Matrix(slopes * moves.root).rowwise().norm();
  return {found.minCoeff(), std::max(0.0, (found - half).minCoeff()), (found + half).minCoeff()};
}

}  // namespace

ChannelFit::ChannelFit(const SteadyCase& input, const MeshedPart& part, InputCatalogue& catalogue) {
  for (mesh::Channel channel : input.geometry.channels) {
    if (!channel.is_sought()) {
      continue;
    }
    const std::size_t wall =
        std::ranges::find(part.problem.walls, channel.name, &inverse::HiddenWall::name) -
        part.problem.walls.begin();
    const double diameter_search = std::exchange(channel.diameter_search, channel.diameter);
    entries_.push_back({{part.boundary().mesh(), channel, input.geometry.channels},
                        catalogue.inputs().size(),
                        diameter_search});
    const mesh::Leeway& leeway = entries_.back().leeway;
    const auto moves = [&](int first, int count) {
      return inverse::locate::channel_move_error(part.problem, wall, leeway, first, count,
                                                 input.mesh.refinement);
    };
    // The whole search is one standard deviation of the prior, so the data alone decide.
    if (leeway.shifts() > 0) {
      catalogue.add({}, "channel_position", {channel.search}, moves(0, leeway.shifts()));
      catalogue.last().prior.stated = channel.search;
    }
    if (diameter_search > 0) {
      catalogue.add({}, "channel_diameter", {diameter_search}, moves(leeway.shifts(), 1));
      catalogue.last().prior.stated = diameter_search;
    } else {
      catalogue.add({input.geometry.region ? "geometry.detect" : "geometry.channel." + channel.name,
                     "diameter", channel.name, InputLabel::Form::amount, "m"},
                    "channel_diameter", {typical_bore * channel.diameter, channel.diameter},
                    moves(leeway.shifts(), 1));
    }
  }
}

std::vector<ChannelOutcome> ChannelFit::read_out(const inverse::SteadyEstimate& estimate) const {
  std::vector<ChannelOutcome> outcomes;
  for (const auto& [leeway, first_input, diameter_search] : entries_) {
    const FittedMoves moves = moves_of(estimate, first_input, leeway.size());
    const mesh::Channel found = leeway.moved(moves.values);
    ChannelOutcome& outcome = outcomes.emplace_back(
        ChannelOutcome{.name = found.name, .found = shape_of(found, leeway.surroundings())});
    outcome.regions.resize(found.centreline.size());
    for (int k = 0; k < leeway.shifts(); k += 2) {
      outcome.regions[k / 2] = region_of(leeway.axes(k / 2), moves.root.middleRows(k, 2));
      outcome.widest_region = std::max(outcome.widest_region, norm(outcome.regions[k / 2][0]));
    }
    // Beyond a radius the linear model behind the region fails, whatever the search.
    outcome.located =
        leeway.shifts() == 0 || outcome.widest_region < std::min(found.search, found.diameter / 2);

    outcome.least_wall = least_wall_of(leeway, moves);
    const std::vector<double> thicknesses = wall_thicknesses(found, leeway.surroundings());
    const mesh::Surroundings::Depth thinnest = leeway.surroundings().depth(mesh::axis_of(
        found, thickness_stations)[std::ranges::min_element(thicknesses) - thicknesses.begin()]);
    outcome.thinnest_surface = estimate.problem->boundary->mesh().surfaces[thinnest.surface];
    outcome.thinnest_place = thinnest.foot;

    if (diameter_search > 0) {
      const double half = band_factor * moves.root.bottomRows(1).norm();
      outcome.diameter = {found.diameter, std::max(0.0, found.diameter - half),
                          found.diameter + half};
      outcome.diameter_decided = half < diameter_search;
    }
  }
  return outcomes;
}

}  // namespace wallflux::study::steady
