// Lists and counts cycles that are constrained by their length alone.
//
// A depth-first search over simple paths, pruned by distances back to the root. Those come from a
// breadth-first search that grows by a level whenever the paths have cost as much as that level
// would, so neither side runs away. Distances ignore the path, and so can lead into a dead end with
// exponentially many branches: after a stretch without a cycle, the search checks whether the path
// can still close, and backs out if not. That makes the time between two cycles polynomial.
#pragma once

#include "cycles/walker.hpp"

namespace hccc {

// Keeps a copy of the graph, whose lists may be in any order.
std::unique_ptr<CycleWalker> make_plain_walker(const Graph& graph, CycleRule rule,
                                               Context& context);

}  // namespace hccc
