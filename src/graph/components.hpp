// Strongly connected components. Every cycle lies inside one.
#pragma once

#include "graph/adjacency.hpp"

namespace hccc {

inline constexpr VertexId kNoComponent = kNoVertex;

// For each vertex a label that it shares with exactly the other vertices of its component, or
// kNoComponent if it is alone. Labels are not dense. Takes O(n + m) time and no recursion.
// `in_degree` is optional, and spares the search the vertices that no edge enters.
Buffer<VertexId> strong_components(const Adjacency& out, Context& context,
                                   std::span<const VertexId> in_degree = {});

}  // namespace hccc
