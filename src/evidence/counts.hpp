// How many cycles pass through each of some vertices.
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
