// Counts the cycles of up to 5 hops through a vertex r without listing them, in O(m).
//
// Let F[x] count the paths r -> a -> x, and B[y] the paths y -> b -> r, with x and y other than r.
// The closed walks r -> a -> x -> y -> b -> r number the sum of F[x] B[y] over the edges x -> y,
// and those of 3 and 4 hops are sums over vertices. A walk is no cycle if a = y, x = b or a = b.
// The first two take a two-way edge and the last a triangle at a, so these walks can be subtracted.
// Sixteen roots share one pass over the edges, one vector lane each.
#pragma once

#include "cycles/walker.hpp"

namespace hccc {

inline constexpr std::uint32_t kShortHops = 5;

// Takes the roots in turn until `work` is spent, and leaves the rest at an inexact 0. Where even
// the triangles are too many for it, it subtracts too much, which leaves a close lower bound. The
// rule's hop limit is at most kShortHops. The result does not depend on threads or on the lists'
// order.
Vector<CycleCount> count_short_cycles(const Graph& graph, CycleRule rule,
                                      std::span<const VertexId> roots, std::uint64_t work,
                                      Context& context);

// More work than count_short_cycles would take for these roots, though seldom ten times more.
std::uint64_t most_short_count_work(const Graph& graph, CycleRule rule,
                                    std::span<const VertexId> roots, Context& context);

// The walks of two hops that start at `v`, or with `graph.in` that end there.
std::uint64_t two_hop_walks(const Adjacency& lists, VertexId v);

}  // namespace hccc
