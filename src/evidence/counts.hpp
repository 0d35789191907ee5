// How many cycles pass through each of some vertices.
//
// Plain cycles of up to 5 hops are counted in closed form, by cycles/plain/short_counts.hpp. Longer
// ones, and rings under a rule, are walked. Both have a cap in steps of work, which grows with the
// edges and does not depend on threads. A count that the cap cuts short is a lower bound.
//
// - The likely leaders come first: the vertices with the most two-hop walks in and out, or with the
//   most cycles under a lower hop limit. So a count for over 5 hops is at least the one for 5.
// - Up to 2,000 edges, a second attempt with as much work visits each cycle once for all its
//   vertices.
// - The closed form takes sixteen vertices in a pass. With less than about 300 bytes a vertex to
//   spare it takes one, and reaches the cap sooner.
#pragma once

#include "cover/problem.hpp"
#include "cycles/walker.hpp"

namespace hccc {

// Counts all cycles of the problem, whichever vertices are free. `most_work` replaces the default
// cap.
Vector<CycleCount> count_cycles(const Problem& problem, std::span<const VertexId> vertices,
                                Context& context, std::optional<std::uint64_t> most_work = {});

// For counts that decide a rank. Sends a notice if any is a lower bound.
void notify_cut_counts(std::span<const CycleCount> counts, const Context& context);

}  // namespace hccc
