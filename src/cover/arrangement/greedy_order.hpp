// A first line with little weight pointing backward, in linear time, after Eades, Lin and Smyth.
//
// Sources go to the front and sinks to the back. When there is neither, it walks along the edges
// that are left, and cuts the one that it passes most often for its weight. In a graph that has a
// direction but for a few edges, those are the only ways back, so the walk finds them however deep
// the graph is. Where cuts peel off too little to pay for the walks, the vertex whose way in weighs
// least beside its way out goes to the front instead. Unbreakable pulls are all met, unless they
// form a cycle.
#pragma once

#include "cover/arrangement/net_weights.hpp"

namespace hccc {

Vector<VertexId> greedy_order(const NetWeights& weights, Context& context);

}  // namespace hccc
