// A graph with a changing set of free vertices.
//
// A free vertex keeps its free neighbours at the front of its lists, so a search walks only edges
// between free vertices, and no edge is stored a second time for that.
#pragma once

#include <span>

#include "graph/graph.hpp"

namespace hccc {

enum Direction : int { kForward = 0, kBackward = 1 };

class FreeGraph {
 public:
  FreeGraph(Graph graph, Context& context);

  const Graph& graph() const { return graph_; }
  const Adjacency& lists(int direction) const {
    return direction == kForward ? graph_.out : graph_.in;
  }
  bool is_free(VertexId v) const { return (free_[v / 64] >> (v % 64) & 1) != 0; }
  // These two are for free vertices only.
  VertexId free_degree(int direction, VertexId v) const { return degree_[direction][v]; }
  std::span<const VertexId> free_neighbours(int direction, VertexId v) const {
    return {lists(direction)[v].data(), degree_[direction][v]};
  }
  void prefetch_bounds(int direction, VertexId v) const {
    start_loading(&degree_[direction][v]);
    start_loading(&lists(direction).offsets[v]);
  }

  void release(VertexId v);
  // Releases ascending `vertices` on several threads, whose number does not affect the lists.
  void release_together(std::span<const VertexId> vertices, unsigned lanes, Context& context);
  void block(VertexId v);
  void block_all();
  std::uint64_t work() const { return meter_.total(); }

 private:
  std::span<VertexId> list(int direction, VertexId v) {
    return direction == kForward ? graph_.out[v] : graph_.in[v];
  }
  void prefetch_lists(int direction, std::span<const VertexId> owners) const;
  // Moves the free neighbours of `v` to the front of its list, and returns them.
  std::span<const VertexId> gather_free(int direction, VertexId v, Meter& meter);
  // Moves `v` into the free part of `owner`'s list.
  void admit(int direction, VertexId owner, VertexId v, Meter& meter);
  // Admits each edge's source to its target's list, and empties `edges`.
  void admit_all(int direction, Vector<Edge>& edges, Meter& meter);

  Graph graph_;
  Buffer<std::uint64_t> free_;
  Buffer<VertexId> degree_[2];
  Meter meter_;
};

}  // namespace hccc
