#pragma once

#include <numeric>
#include <vector>

namespace wallflux {

/// Items numbered from 0, in groups that can be joined.
class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : parents_(size) {
    std::iota(parents_.begin(), parents_.end(), 0);
  }

  /// The item that stands for this one's group.
  int root(int item) {
    while (parents_[item] != item) {
      item = parents_[item] = parents_[parents_[item]];
    }
    return item;
  }
  void join(int a, int b) { parents_[root(a)] = root(b); }

 private:
  std::vector<int> parents_;
};

}  // namespace wallflux
