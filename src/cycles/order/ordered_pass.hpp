// The top-down pass where there is no hop limit, over vertices or edges. It frees exactly the
// elements that one search for each would, but such searches can each walk the whole graph.
//
// So it changes its means by the work that they have taken. It starts with the finder's searches.
// Once those have cost as much as building it, it keeps a topological order. And once the searches
// in that order which end in a cycle promise to cost more than sweeping, sweeps drop all elements
// that close a cycle by now, since they would later too.
#pragma once

#include "cycles/order/free_lists.hpp"

namespace hccc {

// Whether a cover is valid exactly when the free graph has a FreeOrder.
inline bool has_topological_order(const CycleFinder& finder) {
  return finder.free_lists() != nullptr && finder.rule().hop_limit >= finder.graph().vertex_count();
}

// As CycleFinder::prune, for such a finder. Its work must include `meter`'s. `patience` scales the
// work that it takes to change the means: 0 changes at once.
void run_ordered_pass(std::span<const VertexId> elements, CycleFinder& finder,
                      bool reports_progress, Meter& meter, Context& context,
                      std::uint64_t patience = 1);

}  // namespace hccc
