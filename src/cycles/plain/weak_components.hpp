// A shortcut for long hop limits. A cycle through v joins two of its neighbours that are connected
// among the free vertices. Without this test, each vertex of a long cycle, or of a tree of two-way
// edges, could cost a walk along all of it.
#pragma once

#include "cycles/plain/free_graph.hpp"
#include "graph/disjoint_sets.hpp"

namespace hccc {

// A union-find over the free vertices that ignores direction. Sets never split when a vertex is
// blocked, which only makes `separates` say no more often.
class WeakComponents {
 public:
  WeakComponents(const FreeGraph& free_graph, Context& context);

  // Call after `v` was released.
  void join(VertexId v);
  void reset();
  // True only if `v` is on no cycle of three or more hops.
  bool separates(VertexId v);
  std::uint64_t work() const { return meter_.total(); }

 private:
  VertexId root(VertexId v);

  const FreeGraph* free_;
  Meter meter_;
  DisjointSets sets_;
  // During `separates`, at a root: the out-neighbour in its set plus one, or kNoVertex for several.
  Buffer<VertexId> entry_;
};

}  // namespace hccc
