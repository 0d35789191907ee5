// The cycle searches of Peng et al.: a depth-first walk from a vertex s back to s, along the edges
// between free vertices.
//
// The plain walk tries every simple path, in O(n^k). With blocks, a vertex that failed with r hops
// left is entered again only with more than r, which gives O(km). That is safe because failed
// vertices keep block(x) <= block(y) + 1 on each edge x -> y, so a block never exceeds the length
// of a way to s that avoids the stack. One edge can break this: a -> s, refused because a is the
// first hop and 2-cycles do not count. So the blocks behind a are lowered when a leaves the stack.
// Lowering them on meeting that edge, as the paper prints it, lets the rest of a's search raise
// them again, and cycles are missed.
//
// All three methods find the same cycle: the first in the order of the lists.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {

enum class Pruning { kNone, kBlocks, kBlocksAndFilter };

// Its members mean what those of a CycleFinder do, but a cycle need not be a shortest one.
class DepthFirstSearch {
 public:
  // Works on a copy of `graph`. Without a hop limit it always uses blocks, as the paper does.
  DepthFirstSearch(const Graph& graph, CycleRule rule, Pruning pruning, Context& context);

  bool is_free(VertexId v) const { return free_.is_free(v); }
  void release(VertexId v) { free_.release(v); }
  void block(VertexId v) { free_.block(v); }
  // `start` must be free.
  bool find(VertexId start, Cycle* cycle = nullptr);
  std::uint64_t work() const { return meter_.total(); }

 private:
  struct Frame {
    VertexId vertex;
    VertexId next;  // a position in its list
  };

  bool passes_filter(VertexId start);
  bool walk(VertexId start);
  void enter(VertexId v, std::uint32_t hops_left);
  void leave();
  void unblock(VertexId first_hop);
  void mark_closers(VertexId start, std::uint8_t value);
  void forget();

  FreeGraph free_;
  CycleRule rule_;
  bool unlimited_;
  bool keeps_blocks_;
  bool filters_;
  Meter meter_;
  // The paper's block minus one: the most hops that are known not to lead from here to the start.
  // It also bars the stack, whose vertices were entered with more hops than are left now.
  Buffer<std::uint32_t> too_few_;
  // Flags the vertices with an edge to the start, which saves scanning their lists for it.
  Buffer<std::uint8_t> closes_;
  Vector<VertexId> touched_;
  Vector<VertexId> queue_;
  Vector<Frame> stack_;
};

}  // namespace hccc
