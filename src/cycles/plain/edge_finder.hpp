// What edge covers ask: is there a cycle through this edge among the free edges?
//
// u -> v is on a cycle of at most k hops exactly when v reaches u in k - 1, since a shortest walk
// is a simple path. Where 2-cycles do not count, the edge v -> u is left out. A breadth-first
// search runs from both ends in O(m). Every list keeps its free edges at the front, so only those
// are walked.
#pragma once

#include "cycles/order/free_lists.hpp"

namespace hccc {

// Edges are numbered by source, then by target. Self-loops follow, if they count.
using EdgeId = std::uint32_t;

// A finder whose "vertices" are the graph's edges, so that all that covers vertices covers edges.
class EdgeFinder : public CycleFinder, protected FreeLists {
 public:
  // The graph's lists must be ascending, and stay so for as long as this lives.
  EdgeFinder(const Graph& graph, CycleRule rule, Context& context);

  Edge edge(EdgeId e) const { return edges_[e]; }
  // kNoVertex if there is no such edge.
  EdgeId id_of(Edge edge) const;

  const Graph& graph() const final { return *graph_; }
  CycleRule rule() const final { return rule_; }
  VertexId vertex_count() const final { return static_cast<EdgeId>(edges_.size()); }
  bool is_over_edges() const final { return true; }
  const FreeLists* free_lists() const override { return this; }

  bool is_free(EdgeId e) const final;
  void release(EdgeId e) override;
  void block(EdgeId e) override;
  void block_all() final;
  using CycleFinder::find;
  bool find(EdgeId e, Cycle* cycle, Steering steering) override;
  void release_unneeded(std::span<const EdgeId> edges, Context& context) final;
  void prune(std::span<const EdgeId> edges) final;
  std::uint64_t work() const override { return meter_.total(); }

 private:
  struct List {
    EdgeId begin;
    EdgeId free_end;
    EdgeId size() const { return free_end - begin; }
  };
  // `stamp` is `epoch_` plus the direction from which this search reached the vertex, through the
  // edge in `slot` of that side. Lower stamps are stale.
  struct Mark {
    std::uint32_t stamp;
    EdgeId slot;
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

  bool holds(VertexId /*v*/) const final { return true; }
  std::span<const VertexId> free_neighbours(int direction, VertexId v) const final;
  void describe(EdgeId e, Addition& addition, Meter& meter) const final;

  VertexId owner(int direction, EdgeId e) const {
    return direction == kForward ? edges_[e].source : edges_[e].target;
  }
  void index_side(int direction);
  void move(int direction, EdgeId e, EdgeId to_slot);
  template <bool kLastLevel>
  bool expand(int direction, Steering steering);
  void trace(EdgeId e, Cycle& cycle);

  const Graph* graph_;
  CycleRule rule_;
  Context* context_;
  Meter meter_;
  Buffer<Edge> edges_;
  Side sides_[2];
  Buffer<Mark> marks_;
  std::uint32_t epoch_ = 0;
  EdgeId meeting_ = 0;
};

}  // namespace hccc
