#include "inverse/steady/territories.hpp"

#include <algorithm>

#include "core/parallel.hpp"
#include "core/progress.hpp"
#include "core/sweeps.hpp"
#include "inverse/common/block_matrices.hpp"
#include "mesh/search/box_tree.hpp"

namespace wallflux::inverse {
namespace {

/// A territory ignores a zone that it feels by less than this share of the tolerance.
constexpr double faint_share = 0.1;

}  // namespace

Territories::Territories(const SteadyProblem& problem, const WallPieces& walls,
                         const std::function<Matrix(const Matrix& weights)>& potentials)
    : slots_at_once_(problem.volume ? sweep_width : bem::columns_at_once) {
  std::vector<Vec3> centres;
  std::vector<int> zones;
  for (const WallPiece& piece : walls.pieces()) {
    for (const int e : piece.elements) {
      centres.push_back(problem.wall_boundary->patches()[e].centre());
      zones.push_back(walls.zone_of_row(piece.first_row));
    }
  }
  const mesh::BoxTree tree = mesh::tree_of_points(centres);
  const bem::Boundary& boundary = *problem.boundary;
  for (int e = 0; e < boundary.element_count(); ++e) {
    of_node_.insert(of_node_.end(), boundary.basis(e).size(),
                    zones[mesh::nearest_point(tree, centres, boundary.patches()[e].centre())]);
  }
  for (const bem::Target& sensor : problem.sensors.places) {
    of_sensor_.push_back(zones[mesh::nearest_point(tree, centres, sensor.point)]);
  }

  const Index count = std::ssize(walls.zones());
  influence_ = Matrix::Zero(count, count);
  const std::vector<Slot> slots = slots_for(std::vector<Home>(count), 0);
  in_batches(slots, count, [&](std::span<const Slot> batch, const Matrix& weights) {
    const Matrix solved = potentials(weights);
    for (Index j = 0; j < solved.cols(); ++j) {
      auto felt = influence_.col(batch[j].columns[0]);
      for (Index node = 0; node < solved.rows(); ++node) {
        felt[of_node_[node]] = std::max(felt[of_node_[node]], std::abs(solved(node, j)));
      }
      felt /= felt.maxCoeff();
    }
  });
  influence_.diagonal().setConstant(2);  // No other zone may take a territory from its own.
}

std::vector<std::vector<Index>> Territories::rows_of(const Observations& observations) const {
  if (of_node_.empty()) {
    return {index_range(0, observations.size())};
  }
  std::vector<std::vector<Index>> rows(influence_.rows());
  for (const Observations::Block& block : observations.blocks()) {
    append_range(rows[of_node_[block.first_node]], block.first_row, block.rows());
  }
  for (Index row = observations.size() - std::ssize(of_sensor_); const int zone : of_sensor_) {
    rows[zone].push_back(row++);
  }
  return rows;
}

std::vector<std::vector<int>> Territories::colours(double tolerance) const {
  std::vector<std::vector<int>> found;
  std::vector<Vector> felt;  // By colour: the greatest influence of its zones on each territory.
  for (int zone = 0; zone < influence_.cols(); ++zone) {
    const auto has_room = [&](const Vector& taken) {
      return taken.cwiseMin(influence_.col(zone)).maxCoeff() < tolerance;
    };
    const std::size_t colour = std::ranges::find_if(felt, has_room) - felt.begin();
    if (colour == felt.size()) {
      found.emplace_back();
      felt.emplace_back(Vector::Zero(influence_.rows()));
    }
    found[colour].push_back(zone);
    felt[colour] = felt[colour].cwiseMax(influence_.col(zone));
  }
  return found;
}

std::vector<Territories::Slot> Territories::slots_for(const std::vector<Home>& homes,
                                                      double tolerance) const {
  const Index count = influence_.rows();
  std::vector<Slot> slots;
  std::vector<std::vector<Index>> at_home(count);
  for (Index column = 0; column < std::ssize(homes); ++column) {
    if (homes[column].zone == Home::everywhere || homes[column].alone) {
      slots.push_back({{column}, std::vector(count, column)});
    } else if (homes[column].zone != Home::nowhere) {
      at_home[homes[column].zone].push_back(column);
    }
  }
  for (const std::vector<int>& colour : colours(tolerance)) {
    const std::size_t first = slots.size();
    for (const int zone : colour) {
      slots.resize(std::max(slots.size(), first + at_home[zone].size()),
                   {{}, std::vector<Index>(count, -1)});
      for (std::size_t k = 0; k < at_home[zone].size(); ++k) {
        slots[first + k].columns.push_back(at_home[zone][k]);
      }
    }
    for (Index t = 0; t < count; ++t) {
      const int zone = std::ranges::max(colour, {}, [&](int one) { return influence_(t, one); });
      for (std::size_t k = 0;
           influence_(t, zone) >= faint_share * tolerance && k < at_home[zone].size(); ++k) {
        slots[first + k].seen[t] = at_home[zone][k];
      }
    }
  }
  return slots;
}

void Territories::in_batches(const std::vector<Slot>& slots, Index causes,
                             const BatchSolve& solve) const {
  const long count = std::ssize(slots);
  long batches = (count + slots_at_once_ - 1) / slots_at_once_;
  batches += batches > 1 ? batches % 2 : 0;
  Progress progress("responses", batches);
  share_threads(batches, [&](long b) {
    const std::span batch(slots.begin() + count * b / batches,
                          slots.begin() + count * (b + 1) / batches);
    Matrix weights = Matrix::Zero(causes, std::ssize(batch));
    for (Index j = 0; j < weights.cols(); ++j) {
      weights(batch[j].columns, j).setOnes();
    }
    solve(batch, weights);
    progress.advance();
  });
}

}  // namespace wallflux::inverse
