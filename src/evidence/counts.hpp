// How many cycles pass through each of some vertices.
//
// Exact counts have a cap in steps of work, which grows with the edges and does not depend on
// threads. What it leaves open is estimated, by estimates.hpp, and the leaders more closely.
//
// - Plain cycles of up to 5 hops are counted in closed form, by cycles/plain/short_counts.hpp. If
//   the cap is far too low for all vertices, at most a few leaders are.
// - Longer ones, and rings under a rule, are walked. A short round finishes the cheap vertices.
//   After the estimates, the rest of the work goes to the leaders that it can finish.
// - Up to 2,000 edges, a second attempt with as much work visits each cycle once for all its
//   vertices.
// - The closed form takes sixteen vertices in a pass. With less than about 300 bytes a vertex to
//   spare it takes one, and reaches the cap sooner.
#pragma once

#include "cover/problem.hpp"
#include "cycles/walker.hpp"

namespace hccc {

// Counts all cycles of the problem, whichever vertices are free. `most_work` replaces the default
// cap on exact counts.
Vector<CycleCount> count_cycles(const Problem& problem, std::span<const VertexId> vertices,
                                Context& context, std::optional<std::uint64_t> most_work = {});

// The same for a cover that is tracked. A vertex's reach is the number of walks that have it in
// their middle, two hops from either end. It keeps its estimate of `precedent` while that number
// stays close to what it was. `reach` gets the one to store with each estimate, and else 0.
Vector<CycleCount> count_changed(const Problem& problem, std::span<const VertexId> vertices,
                                 const Precedent& precedent, Vector<float>& reach,
                                 Context& context);

// For counts that decide a rank. Sends a notice if any is an estimate.
void notify_cut_counts(std::span<const CycleCount> counts, const Context& context);

}  // namespace hccc
