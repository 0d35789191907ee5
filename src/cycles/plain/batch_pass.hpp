// The top-down pass in batches, for large graphs. It frees exactly the vertices that testing them
// one by one would.
//
// A cycle among the vertices that were free before a batch stays a cycle, so such a "yes" is final.
// A vertex that is on no cycle even with its whole batch free is on none with part of it free, so
// such a "no" is final too, and freeing that vertex early changes no other answer. Both tests run
// in parallel. The few vertices that neither settles are then tested in order. The steps are the
// same for any number of threads, and so is the order in which they leave the lists.
#pragma once

#include "cycles/finder.hpp"
#include "cycles/plain/free_graph.hpp"

namespace hccc {

struct BatchSizes {
  // Smaller graphs are not worth a thread. No choice here may depend on the number of threads,
  // since it affects which cycles later searches find.
  EdgeIndex graph_edges = 1 << 18;
  EdgeIndex batch_edges = 1 << 16;
  // Smaller graphs take one vertex at a time until searches become long, and have no
  // parallel_searches().
  EdgeIndex cached_edges = 1 << 22;
};

// More threads than this would find too little to do in one batch.
inline unsigned search_lanes(const Graph& graph, const Context& context) {
  return std::min(lanes_with_arrays(graph.edge_count(), graph.vertex_count(), context), 16U);
}

// As CycleFinder::release_unneeded, for ascending `vertices`.
void release_in_batches(std::span<const VertexId> vertices, FreeGraph& free_graph, CycleRule rule,
                        Context& context, BatchSizes sizes);

}  // namespace hccc
