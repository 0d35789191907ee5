// What it costs to cut each edge: the sum over its rows.
//
// The sum does not depend on the order of the rows. Weights with up to nine decimals add up as
// decimals do, so that 0.1 and 0.2 make 0.3, and proofs can still count in whole units.
#pragma once

#include "cover/problem.hpp"
#include "cycles/plain/edge_finder.hpp"

namespace hccc {

// By edge of `finder`, which works on the graph of `vertices`. Empty if `rows` is.
Vector<double> edge_weights(Vector<WeightedEdge> rows, const Problem& vertices,
                            const EdgeFinder& finder, Context& context);

}  // namespace hccc
