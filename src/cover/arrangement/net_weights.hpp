// What it costs to put a graph's vertices in a line, where each edge that points backward is cut.
//
// Of two opposite edges one points backward in any line, so only the difference of their weights
// matters. That net weight is called the pull between two vertices. It steers heuristics, and is
// only as exact as they need.
#pragma once

#include <functional>

#include "graph/graph.hpp"

namespace hccc {

struct Pull {
  VertexId other;
  // What it costs to stand after the other vertex rather than before it. Never 0.
  float amount;
};

class NetWeights {
 public:
  // An edge of infinite weight pulls this much, and any other by far less.
  static constexpr float kUnbreakable = 1e36F;
  // Takes an edge's source and its place in that list.
  using Weigh = std::function<double(VertexId, std::size_t)>;

  // Without `weigh`, every edge weighs 1.
  NetWeights(const Graph& graph, const Weigh& weigh, Context& context);

  VertexId vertex_count() const { return static_cast<VertexId>(ends_.size()); }
  // Each pull is listed at both of its vertices. All lists together are numbered through.
  EdgeIndex size() const { return pulls_.size(); }
  EdgeIndex first_of(VertexId v) const { return v == 0 ? 0 : ends_[v - 1]; }
  std::span<const Pull> operator[](VertexId v) const {
    return {pulls_.data() + first_of(v), pulls_.data() + ends_[v]};
  }

 private:
  void cancel_opposites(Meter& meter);

  Buffer<EdgeIndex> ends_;
  Buffer<Pull> pulls_;
};

}  // namespace hccc
