// Two quick ways to break every cycle of a graph, whatever its length: starts for pruning.
//
// Neither takes a protected vertex, and so cycles among those alone remain. Both take the vertices
// with a self-loop that counts, and return theirs in a good order for pruning.
#pragma once

#include "cover/problem.hpp"

namespace hccc {

// Lines the vertices up, and takes of each backward edge the end with more such edges for its cost.
// That suits graphs that have a direction but for a few edges. Unset if both ends are protected.
std::optional<Vector<VertexId>> ends_of_backward_edges(const Problem& problem, Context& context);

// Takes the vertex with the most paths through it for its cost, again and again. That suits tangled
// graphs. Unset if they cost more than `most`.
std::optional<Vector<VertexId>> hubs_to_remove(const Problem& problem, double most,
                                               Context& context);

}  // namespace hccc
