// A shortcut for long hop limits. A cycle through v joins two of its neighbours that are connected
// among the free vertices. Without this test, each vertex of a long ring could cost a walk along
// the whole ring.
#pragma once

#include "cycles/plain/free_graph.hpp"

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
  Buffer<VertexId> parent_;  // a vertex plus one, or 0 at a root
  // During `separates`, at a root: the out-neighbour in its set plus one, or kNoVertex for several.
  Buffer<VertexId> entry_;
};

}  // namespace hccc
