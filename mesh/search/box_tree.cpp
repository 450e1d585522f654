#include "mesh/search/box_tree.hpp"

#include <numeric>

namespace wallflux::mesh {

Box box_around(const std::vector<Vec3>& points) {
  Box box;
  for (const Vec3& point : points) {
    box.add(point);
  }
  return box;
}

BoxTree::BoxTree(const std::vector<Box>& boxes) {
  std::vector<int> items(boxes.size());
  std::iota(items.begin(), items.end(), 0);
  nodes_.reserve(2 * items.size());
  if (!items.empty()) {
    build(boxes, items.begin(), items.end());
  }
}

void BoxTree::build(const std::vector<Box>& boxes, Items begin, Items end) {
  if (end - begin == 1) {
    nodes_.push_back({boxes[*begin], -1, *begin});
    return;
  }
  Box box;
  Box centres;
  for (auto item = begin; item != end; ++item) {
    box.add(boxes[*item].low);
    box.add(boxes[*item].high);
    centres.add(boxes[*item].centre());
  }
  const Vec3 size = centres.high - centres.low;
  const int axis = size.x >= std::max(size.y, size.z) ? 0 : (size.y >= size.z ? 1 : 2);
  const auto middle = begin + (end - begin) / 2;
  std::ranges::nth_element(begin, middle, end, {}, [&](int item) {
    return boxes[item].low[axis] + boxes[item].high[axis];
  });
  const std::size_t index = nodes_.size();
  nodes_.push_back({box, axis});
  build(boxes, begin, middle);
  nodes_[index].item_or_second = static_cast<int>(nodes_.size());
  build(boxes, middle, end);
}

BoxTree tree_of_points(const std::vector<Vec3>& points) {
  std::vector<Box> boxes;
  boxes.reserve(points.size());
  for (const Vec3& point : points) {
    boxes.push_back({point, point});
  }
  return BoxTree(boxes);
}

int nearest_point(const BoxTree& tree, const std::vector<Vec3>& points, const Vec3& to) {
  int nearest = -1;
  tree.nearest_first(to, infinity, [&](int item) {
    nearest = item;
    return distance(points[item], to);
  });
  return nearest;
}

}  // namespace wallflux::mesh
