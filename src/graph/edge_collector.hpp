// Gathers rows into lists of distinct edges.
//
// Rows wait as pairs, and are merged into the lists only when waiting longer would cost more than
// about 10 bytes for each distinct edge. A sketch estimates how many of those there are, so a table
// with few repeats is merged once or twice, and a table with many never holds all its rows.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <vector>

#include "graph/adjacency.hpp"

namespace hccc {

// The input graph, over the vertex numbers of an IdSpace.
struct EdgeSet {
  // Distinct targets in no particular order, without self-loops.
  Adjacency out;
  Buffer<std::uint8_t> has_loop;
  EdgeIndex loop_count = 0;

  VertexId vertex_count() const { return out.vertex_count(); }
  EdgeIndex edge_count() const { return out.edge_count() + loop_count; }
};

class EdgeCollector {
 public:
  explicit EdgeCollector(Context& context) : context_(&context) {}

  // `ends` is source, target, source, target and so on. May run on a worker thread.
  void add(std::span<const VertexId> ends);
  // Call it every few thousand rows, on the context's own thread.
  void compact_if_due(VertexId vertex_count);
  bool compaction_is_due(VertexId vertex_count);
  EdgeSet finish(VertexId vertex_count);

 private:
  static constexpr int kSketchBits = 12;

  double estimate_distinct() const;
  Adjacency group_waiting(VertexId vertex_count);
  void compact(VertexId vertex_count);

  Context* context_;
  EdgeSet edges_;
  Buffer<Edge> waiting_;
  std::size_t waiting_count_ = 0;
  std::size_t next_check_ = 0;
  bool finishing_ = false;  // earlier merges are part of the host's reading phase
  // HyperLogLog (Flajolet et al., 2007): the longest run of zero bits seen in each bucket.
  std::array<std::uint8_t, 1U << kSketchBits> sketch_{};
};

// Collects `edge_at(0)` to `edge_at(count - 1)`.
EdgeSet distinct_edges(std::size_t count, const std::function<Edge(std::size_t)>& edge_at,
                       VertexId vertex_count, Context& context);

}  // namespace hccc
