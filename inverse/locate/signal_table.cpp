#include "inverse/locate/signal_table.hpp"

#include <algorithm>

#include "mesh/search/box_tree.hpp"

namespace wallflux::inverse::locate {
namespace {

/// Of the lattice, in diameters, unless that would make too many points.
constexpr double plane_spacing = 0.1;
constexpr double solid_spacing = 0.25;
constexpr double most_lattice_points = 16'000;
/// A curve through moved points strays somewhat farther than they do.
constexpr double overshoot = 1.25;

}  // namespace

SignalTable::SignalTable(const FilledBody& body, const Passage& passage, Index rows) {
  const mesh::Channel& drawn = passage.leeway.drawn();
  const bool is_plane = drawn.centreline.size() == 1;
  if (!is_plane) {
    const double slenderness = mesh::Sweep(drawn.centreline).length() / drawn.diameter;
    stations_ = std::max(8, static_cast<int>(std::ceil(1.2 * slenderness)));
    polynomials_ = std::ssize(drawn.centreline) + 1;
  }
  spacing_ = (is_plane ? plane_spacing : solid_spacing) * drawn.diameter;
  std::vector<bem::Target> points;
  while ((points = lay_lattice(passage, most_lattice_points)).empty()) {
    spacing_ *= 1.2;
  }
  signals_ = body.signals(points, rows);
}

/// Gives nothing if there would be too many points.
std::vector<bem::Target> SignalTable::lay_lattice(const Passage& passage, double most_points) {
  const mesh::Channel& drawn = passage.leeway.drawn();
  const mesh::Surroundings& faces = passage.leeway.surroundings();
  const std::vector<Vec3> axis = mesh::axis_of(drawn);
  const int dimension = axis.size() == 1 ? 2 : 3;
  const double reach =
      (drawn.centreline.size() > 2 ? overshoot : 1) * drawn.search + 2.5 * spacing_;
  const mesh::Box box = mesh::box_around(axis);
  double total = 1;
  for (int k = 0; k < 3; ++k) {
    const double count = k < dimension ? (box.high[k] - box.low[k] + 2 * reach) / spacing_ + 2 : 1;
    origin_[k] = k < dimension ? box.low[k] - reach : 0;
    counts_[k] = static_cast<int>(std::min(count, 1e6));
    total *= count;
  }
  if (total > 200 * most_points) {
    return {};
  }
  column_of_.clear();
  std::vector<bem::Target> points;
  for (int i = 0; i < counts_[0] * counts_[1] * counts_[2]; ++i) {
    const int row = i / counts_[0];
    const int layer = row / counts_[1];
    const Vec3 point =
        origin_ + spacing_ * Vec3{1.0 * (i % counts_[0]), 1.0 * (row % counts_[1]), 1.0 * layer};
    const bool wanted = mesh::distance_between({point}, axis) <= reach &&
                        faces.depth(point).value > drawn.diameter / 2 - 2.5 * spacing_;
    column_of_.push_back(wanted ? static_cast<int>(points.size()) : -1);
    if (wanted) {
      points.push_back({point, faces.body()});
    }
    if (static_cast<double>(points.size()) > most_points) {
      return {};
    }
  }
  return points;
}

void SignalTable::add(const Vec3& point, double weight, Eigen::Ref<Vector> sum) const {
  const Vec3 place = (point - origin_) / spacing_;
  const int dimension = counts_[2] == 1 ? 2 : 3;
  for (int corner = 0; corner < 1 << dimension; ++corner) {
    double share = weight;
    int index = 0;
    for (int k = dimension - 1; k >= 0; --k) {
      const int cell = std::clamp(static_cast<int>(place[k]), 0, counts_[k] - 2);
      const int upper = corner >> k & 1;
      share *= upper == 1 ? place[k] - cell : 1 - (place[k] - cell);
      index = index * counts_[k] + cell + upper;
    }
    if (column_of_[index] >= 0) {
      sum += share * signals_.col(column_of_[index]);
    }
  }
}

Matrix SignalTable::columns(const mesh::Channel& channel) const {
  const mesh::Bore bore(channel, {}, stations_);
  const mesh::Sweep& sweep = bore.sweep();
  Matrix all = Matrix::Zero(signals_.rows(), polynomials_ + dipoles);
  Vector signal(signals_.rows());
  for (int station = 0; station < stations_; ++station) {
    const double fraction = (station + 0.5) / stations_;
    const Vec3 centre = sweep.centre(fraction * sweep.length());
    signal.setZero();
    add(centre, 1, signal);
    all.leftCols(polynomials_) +=
        signal.lazyProduct(legendre(polynomials_, 2 * fraction - 1).transpose());
    for (Index k = 0; k < dipoles; ++k) {
      const Vec3 step = spacing_ / 2 * sweep.spoke(fraction * sweep.length(), k == 0 ? 0 : pi / 2);
      add(centre + step, 1, all.col(polynomials_ + k));
      add(centre - step, -1, all.col(polynomials_ + k));
    }
  }
  return all;
}

}  // namespace wallflux::inverse::locate
