#include "mesh/outliers.hpp"

#include <algorithm>
#include <nanoflann.hpp>

namespace wallflux::mesh {
namespace {

constexpr double rejection_level = 5;

double median(std::vector<double> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::nth_element(values.begin(), middle, values.end());
  return *middle;
}

/// The standard deviation of a normal distribution with the same median distance from `centre`.
double robust_deviation(std::vector<double> values, double centre) {
  for (double& value : values) {
    value = std::abs(value - centre);
  }
  return 1.4826 * median(std::move(values));
}

/// The interface that nanoflann asks of a set of points.
struct Cloud {
  std::vector<Vec3> points;

  std::size_t kdtree_get_point_count() const { return points.size(); }
  double kdtree_get_pt(std::size_t i, std::size_t axis) const {
    return points[i][static_cast<int>(axis)];
  }
  template <typename Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

}  // namespace

std::vector<int> find_dead(const Samples& samples, const std::vector<double>& residuals,
                           double least_deviation, int neighbours, int surroundings) {
  const std::vector<Vec3>& points = samples.points;
  std::vector<double> readings;
  Cloud cloud;
  std::vector<double> values;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!std::isnan(residuals[i])) {
      cloud.points.push_back(points[i]);
      values.push_back(residuals[i]);
      readings.push_back(samples.values[i]);
    }
  }
  if (std::ssize(values) <= 2L * neighbours) {
    return {};
  }
  const double deviation = std::max(least_deviation, robust_deviation(values, 0));
  std::vector<int> outliers;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (std::abs(residuals[i]) > rejection_level * deviation) {
      outliers.push_back(static_cast<int>(i));
    }
  }
  if (outliers.empty()) {
    return {};
  }
  const nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, 3,
                                            unsigned>
      tree(3, cloud);
  // How many local deviations `own` lies from the median of `all` over the nearest points.
  const auto apart = [&](int i, double own, const std::vector<double>& all, int count) {
    std::vector<unsigned> nearest(count + 1);
    std::vector<double> around(count + 1);
    const std::array query{points[i].x, points[i].y, points[i].z};
    tree.knnSearch(query.data(), nearest.size(), nearest.data(), around.data());
    std::ranges::transform(nearest, around.begin(), [&](unsigned k) { return all[k]; });
    const double centre = median(around);
    return std::abs(own - centre) / std::max(deviation, robust_deviation(around, centre));
  };
  const bool seeks_clusters = surroundings > 0 && std::ssize(values) > 5L * surroundings;
  std::erase_if(outliers, [&](int i) {
    return apart(i, residuals[i], values, neighbours) <= rejection_level &&
           !(seeks_clusters &&
             apart(i, samples.values[i], readings, surroundings) > 2 * rejection_level);
  });
  return outliers;
}

}  // namespace wallflux::mesh
