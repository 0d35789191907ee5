// A union-find in which the lowest member stands for its set.
#pragma once

#include <algorithm>

#include "graph/adjacency.hpp"

namespace hccc {

class DisjointSets {
 public:
  explicit DisjointSets(std::size_t size) : below_(size) {}

  VertexId root(VertexId v) {
    while (below_[v] != 0) {
      below_[v] += below_[v - below_[v]];
      v -= below_[v];
    }
    return v;
  }
  void join(VertexId a, VertexId b) {
    a = root(a);
    b = root(b);
    below_[std::max(a, b)] = std::max(a, b) - std::min(a, b);
  }

 private:
  Buffer<VertexId> below_;  // how much lower the parent is, so that zero bytes are a fresh start
};

}  // namespace hccc
