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

std::vector<int> isolated_outliers(const std::vector<Vec3>& points,
                                   const std::vector<double>& residuals, double least_deviation,
                                   int neighbours) {
  Cloud cloud;
  std::vector<double> values;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (!std::isnan(residuals[i])) {
      cloud.points.push_back(points[i]);
      values.push_back(residuals[i]);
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
  std::erase_if(outliers, [&](int i) {
    std::vector<unsigned> nearest(neighbours + 1);
    std::vector<double> around(neighbours + 1);
    const std::array query{points[i].x, points[i].y, points[i].z};
    tree.knnSearch(query.data(), nearest.size(), nearest.data(), around.data());
    std::ranges::transform(nearest, around.begin(), [&](unsigned k) { return values[k]; });
    const double centre = median(around);
    return std::abs(residuals[i] - centre) <=
           rejection_level * std::max(deviation, robust_deviation(around, centre));
  });
  return outliers;
}

}  // namespace wallflux::mesh
