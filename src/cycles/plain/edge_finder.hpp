// What edge covers ask: is there a cycle through this edge among the free edges?
//
// u -> v is on a cycle of at most k hops exactly when v reaches u in k - 1, since a shortest walk
// is a simple path. Where 2-cycles do not count, the edge v -> u is left out. A breadth-first
// search runs from both ends in O(m). Every list keeps its free edges at the front, so only those
// are walked.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {

// A position in the finder's edges.
using EdgeId = std::uint32_t;

// Its members mean what those of a CycleFinder do, for edges. No edge is free at first.
class EdgeFinder {
 public:
  // Numbers the edges by source, then by place in its list. Self-loops are not among them.
  EdgeFinder(const Adjacency& out, CycleRule rule, Context& context);

  EdgeId edge_count() const { return static_cast<EdgeId>(edges_.size()); }
  Edge edge(EdgeId e) const { return edges_[e]; }

  bool is_free(EdgeId e) const;
  void release(EdgeId e);
  void block(EdgeId e);
  // `cycle` receives the edges of a shortest one, in hop order and starting with `e`.
  bool find(EdgeId e, Vector<EdgeId>* cycle = nullptr);
  std::uint64_t work() const { return meter_.total(); }

 private:
  struct List {
    EdgeId begin;
    EdgeId free_end;
  };
  struct Side {
    Buffer<List> lists;          // by vertex
    Buffer<VertexId> neighbour;  // by slot
    Buffer<EdgeId> edge;         // by slot
    Buffer<EdgeId> slot;         // by edge
    // The rest is the current search's.
    Buffer<VertexId> reached;
    std::size_t size = 0;
    std::size_t frontier = 0;  // where the deepest level starts
    std::uint64_t cost = 0;    // edges that leave the deepest level
    std::uint64_t spent = 0;   // edges that leave the others
  };

  VertexId owner(int direction, EdgeId e) const {
    return direction == kForward ? edges_[e].source : edges_[e].target;
  }
  void move(int direction, EdgeId e, EdgeId to_slot);
  void reach(int direction, VertexId v, EdgeId by);
  template <bool kLastLevel>
  bool expand(int direction);
  void trace(EdgeId e, Vector<EdgeId>& cycle);

  CycleRule rule_;
  Meter meter_;
  Buffer<Edge> edges_;
  Side sides_[2];
  // `epoch_` plus the direction from which this search reached the vertex. Lower marks are stale.
  Buffer<std::uint32_t> mark_;
  Buffer<EdgeId> reached_by_;
  std::uint32_t epoch_ = 0;
  EdgeId meeting_ = 0;
};

}  // namespace hccc
