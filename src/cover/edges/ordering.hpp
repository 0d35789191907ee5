// The order that is left once the edge cover is cut.
//
// Vertices are peeled off as their last incoming edge goes (Kahn, 1962). A graph without a cycle
// is used up by that alone, and meets no search. Otherwise peeling stalls, and goes on after the
// cut. It takes O(n + m) time beside the cover, and one more copy of the edges.
#pragma once

#include "cover/settings.hpp"
#include "ledger/input.hpp"

namespace hccc {

// Everything is in the input's vertices.
struct Ordering {
  // All of them, by level and then by id.
  Vector<VertexId> ranked;
  // The most uncut edges on a path that ends at the vertex, or starts there if targets go first.
  Buffer<VertexId> level;
  // Its strong component, from 1 by falling size and then by first id. 0 if it is on no cycle.
  Buffer<VertexId> tangle;
};

// The settings count every cycle. `by_id` lists all vertices. The cut is the same in either
// direction.
Ordering order_vertices(Input input, Vector<VertexId> by_id, bool targets_go_first,
                        const SolverSettings& settings, Context& context);

}  // namespace hccc
