// A simple directed graph with lists in both directions.
#pragma once

#include <span>

#include "graph/adjacency.hpp"

namespace hccc {

// Lists are ascending when built. A FreeGraph that owns the graph reorders each list in place.
struct Graph {
  Adjacency out;
  Adjacency in;
  // One flag a vertex. Self-loops are in neither list.
  Buffer<std::uint8_t> has_loop;

  VertexId vertex_count() const { return out.vertex_count(); }
  EdgeIndex edge_count() const { return out.edge_count(); }
};

// The subgraph on `vertices`, in which vertices[i] is numbered i. Its cost depends on those
// vertices and their edges only, so a graph can be cut into many small pieces.
Graph induced_subgraph(const Graph& graph, std::span<const VertexId> vertices, Context& context);

}  // namespace hccc
