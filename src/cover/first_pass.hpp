// The top-down pass. Starts with every vertex in the cover, and takes out each in turn unless that
// would leave a cycle uncovered.
//
// Valid: the last vertex of a cycle to be taken out would have found that cycle. Minimal: a vertex
// stays because of a cycle whose other vertices are free, and they remain free. Costs one search a
// vertex.
//
// Where cycles are long, such searches are slow and the degree order can be far off. So in that
// order the pass may start from a set of vertices that is known to have no cycle.
#pragma once

#include "cover/problem.hpp"

namespace hccc {

// Needs a finder in which no vertex is free. Throws if protected vertices alone form a cycle.
void run_first_pass(Problem& problem, Context& context, VertexOrder order = VertexOrder::kId);

// The pass's first step: releases the vertices of infinite cost, and returns the others, ascending.
Vector<VertexId> release_protected(Problem& problem, Context& context);

}  // namespace hccc
