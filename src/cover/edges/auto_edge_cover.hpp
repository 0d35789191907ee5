// The edge cover `auto`. Lines the vertices up, senders before receivers. Edges that point forward
// form no cycle, so all are freed without a search, and only the others are tested, top-down. Swaps
// then move the cover along its cycles, and drop the edges that this makes redundant.
//
// The cover is valid after every step, never grows, and is minimal because pruning comes last.
#pragma once

#include "cover/request.hpp"
#include "cycles/plain/edge_finder.hpp"

namespace hccc {

// Needs a finder for `graph` in which no edge is free, and leaves exactly the cover blocked.
void auto_edge_cover(const Graph& graph, EdgeFinder& finder, const Request& request,
                     Context& context);

}  // namespace hccc
