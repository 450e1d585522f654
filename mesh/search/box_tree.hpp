#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "core/constants.hpp"
#include "core/vec3.hpp"

namespace wallflux::mesh {

/// A box along the axes, empty at first.
struct Box {
  Vec3 low{infinity, infinity, infinity};
  Vec3 high{-infinity, -infinity, -infinity};

  void add(const Vec3& point) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point[axis]);
      high[axis] = std::max(high[axis], point[axis]);
    }
  }
  Vec3 centre() const { return (low + high) / 2; }
  double diagonal() const { return distance(low, high); }
  /// The distance to another box; 0 if they overlap.
  double gap(const Box& other) const {
    Vec3 step;
    for (int axis = 0; axis < 3; ++axis) {
      step[axis] = std::max({0.0, low[axis] - other.high[axis], other.low[axis] - high[axis]});
    }
    return norm(step);
  }
};

Box box_around(const std::vector<Vec3>& points);

/// Finds the items whose boxes pass a test, in logarithmic time.
class BoxTree {
 public:
  BoxTree() = default;
  explicit BoxTree(const std::vector<Box>& boxes);

  /// Calls visit(item) where test(box) holds for the item's box and all that enclose it. The test
  /// may tighten as the search goes on; boxes nearer to `focus` come first.
  template <typename Test, typename Visit>
  void search(const Vec3& focus, Test test, Visit visit) const {
    std::array<int, deepest> pending{};
    for (int count = nodes_.empty() ? 0 : 1; count > 0;) {
      const int index = pending[--count];
      const Node& node = nodes_[index];
      if (!test(node.box)) {
        continue;
      }
      if (node.axis < 0) {
        visit(node.item_or_second);
        continue;
      }
      const bool second_first = focus[node.axis] > node.box.centre()[node.axis];
      pending[count++] = second_first ? index + 1 : node.item_or_second;
      pending[count++] = second_first ? node.item_or_second : index + 1;
    }
  }

  /// For the search of a nearest item: visit(item) returns the distance that a box must now be
  /// within, which starts as `reach`. Of two branches, the nearer to `point` comes first.
  template <typename Visit>
  void nearest_first(const Vec3& point, double reach, Visit visit) const {
    struct Branch {
      int index;
      double gap;
    };
    const auto branch = [&](int index) {
      return Branch{index, nodes_[index].box.gap({point, point})};
    };
    std::array<Branch, deepest> pending;
    pending[0] = {0, 0};
    for (int count = nodes_.empty() ? 0 : 1; count > 0;) {
      const Branch next = pending[--count];
      const Node& node = nodes_[next.index];
      if (!(next.gap < reach)) {
        continue;
      }
      if (node.axis < 0) {
        reach = visit(node.item_or_second);
        continue;
      }
      const Branch first = branch(next.index + 1);
      const Branch second = branch(node.item_or_second);
      pending[count++] = second.gap < first.gap ? first : second;
      pending[count++] = second.gap < first.gap ? second : first;
    }
  }

  template <typename Visit>
  void within(const Box& box, double reach, Visit visit) const {
    search(
        box.low, [&](const Box& other) { return other.gap(box) <= reach; }, visit);
  }

 private:
  /// Each level halves the items, so no tree comes near this depth.
  static constexpr int deepest = 64;

  struct Node {
    Box box;
    int axis = -1;           ///< Of the split; negative in a leaf.
    int item_or_second = 0;  ///< The first child follows its parent.
  };
  using Items = std::vector<int>::iterator;
  void build(const std::vector<Box>& boxes, Items begin, Items end);

  std::vector<Node> nodes_;
};

BoxTree tree_of_points(const std::vector<Vec3>& points);
/// The index of the nearest of the points that made the tree.
int nearest_point(const BoxTree& tree, const std::vector<Vec3>& points, const Vec3& to);

}  // namespace wallflux::mesh
