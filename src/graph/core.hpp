// The part of the input that can lie on a cycle, numbered in the order in which covers test it.
#pragma once

#include <span>

#include "graph/edge_collector.hpp"
#include "graph/graph.hpp"
#include "graph/id_tables.hpp"

namespace hccc {

enum class VertexOrder {
  // Ascending in-degree × out-degree ÷ cost in the input graph, ties by id. Vertices of infinite
  // cost come first.
  kDegree,
  kId,
};

// The core depends on the set of edges and the ids alone, never on the row order.
struct Core {
  Graph graph;
  // Each vertex's number in the input's IdSpace.
  Vector<VertexId> input_vertex;
};

// Keeps the edges inside strong components, and self-loops if `keep_loops`. `costs` is by input
// vertex, or empty. Frees `edges` on the way, so that at most 8 bytes an edge are held at a time.
Core make_core(EdgeSet edges, const IdSpace& ids, VertexOrder order, bool keep_loops,
               std::span<const double> costs, Context& context);

}  // namespace hccc
