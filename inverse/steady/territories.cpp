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
/// The tolerance for causes that carry far.
constexpr double far_tolerance = 1e-3;
constexpr int most_lone_zones = 64;

/// Slots whose zones lie more than `spacing` apart. Each territory sees the nearest.
std::vector<Territories::Slot> slots_apart(const std::vector<int>& zones,
                                           const std::vector<mesh::Box>& boxes, double spacing) {
  const auto apart = [&](Index a, Index b) {
    return distance(boxes[a].centre(), boxes[b].centre());
  };
  const auto nearest_in = [&](const Territories::Slot& slot, Index to) {
    return std::ranges::min(slot.columns, {}, [&](Index zone) { return apart(zone, to); });
  };
  std::vector<Territories::Slot> slots;
  for (const int zone : zones) {
    const auto slot = std::ranges::find_if(slots, [&](const Territories::Slot& one) {
      return apart(nearest_in(one, zone), zone) > spacing;
    });
    (slot == slots.end() ? slots.emplace_back() : *slot).columns.push_back(zone);
  }
  for (Territories::Slot& slot : slots) {
    for (Index t = 0; t < std::ssize(boxes); ++t) {
      slot.seen.push_back(nearest_in(slot, t));
    }
  }
  return slots;
}

}  // namespace

Territories::Territories(const SteadyProblem& problem, const WallPieces& walls,
                         const Potentials& potentials)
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

  std::vector<mesh::Box> boxes(walls.zones().size());
  for (std::size_t i = 0; i < centres.size(); ++i) {
    boxes[zones[i]].add(centres[i]);
  }
  // Some zones, one by one, show how far any is felt. The rest can then share their solves.
  const int count = static_cast<int>(boxes.size());
  influence_ = Matrix::Zero(count, count);
  std::vector<int> first;
  std::vector<int> rest;
  for (int zone = 0; zone < count; ++zone) {
    (zone % (1 + (count - 1) / most_lone_zones) == 0 ? first : rest).push_back(zone);
  }
  find_influences(slots_apart(first, boxes, infinity), potentials);
  double reach = 0;
  for (const int zone : first) {
    for (int t = 0; t < count; ++t) {
      if (influence_(t, zone) > faint_share * far_tolerance) {
        reach = std::max(reach, distance(boxes[t].centre(), boxes[zone].centre()));
      }
    }
  }
  find_influences(slots_apart(rest, boxes, 2 * reach), potentials);
  influence_.diagonal().setConstant(2);  // No other zone may take a territory from its own.
}

void Territories::find_influences(const std::vector<Slot>& slots, const Potentials& potentials) {
  in_batches(slots, influence_.cols(), [&](std::span<const Slot> batch, const Matrix& weights) {
    const Matrix solved = potentials(weights);
    for (Index j = 0; j < solved.cols(); ++j) {
      for (Index node = 0; node < solved.rows(); ++node) {
        double& felt = influence_(of_node_[node], batch[j].seen[of_node_[node]]);
        felt = std::max(felt, std::abs(solved(node, j)));
      }
      for (const Index zone : batch[j].columns) {
        influence_.col(zone) /= influence_.col(zone).maxCoeff();
      }
    }
  });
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

void Territories::add_slots(const std::vector<std::vector<Index>>& at_home, double tolerance,
                            std::vector<Slot>& slots) const {
  const Index count = influence_.rows();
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
}

std::vector<Territories::Slot> Territories::slots_for(const std::vector<Home>& homes,
                                                      double tolerance) const {
  const Index count = influence_.rows();
  std::vector<Slot> slots;
  std::vector<std::vector<Index>> at_home(count);
  std::vector<std::vector<Index>> carrying(count);
  for (Index column = 0; column < std::ssize(homes); ++column) {
    if (homes[column].zone == Home::everywhere) {
      slots.push_back({{column}, std::vector(count, column)});
    } else if (homes[column].zone != Home::nowhere) {
      (homes[column].carries_far ? carrying : at_home)[homes[column].zone].push_back(column);
    }
  }
  add_slots(carrying, std::min(tolerance, far_tolerance), slots);
  add_slots(at_home, tolerance, slots);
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
