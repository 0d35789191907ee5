// Strongly connected components. Every cycle lies inside one.
#pragma once

#include "graph/adjacency.hpp"

namespace hccc {

inline constexpr VertexId kNoComponent = kNoVertex;

// For each vertex a label that it shares with exactly the other vertices of its component, or
// kNoComponent if it is alone. Labels are not dense. Takes O(n + m) time and no recursion.
Buffer<VertexId> strong_components(const Adjacency& out, Context& context);

}  // namespace hccc
