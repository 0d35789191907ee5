// Simulated annealing on a topological order (Galinier, Lemamou and Bouzidi), for feedback vertex
// sets. The free vertices stand in a line with every edge pointing forwards. A move puts a cover
// vertex after its last free in-neighbour. An out-neighbour that is then on the wrong side is
// pushed past it, with the few vertices that it leads to, or else goes into the cover. Half of the
// moves do the same backwards. A move looks at a few vertices' edges, where a search for a cycle of
// any length may walk the whole graph.
#pragma once

#include "cover/budget.hpp"
#include "cover/cooling.hpp"
#include "cover/problem.hpp"

namespace hccc {

// Whether a cover is valid exactly when the free vertices have a topological order.
bool can_anneal_order(const CycleFinder& finder);

// Needs a valid cover blocked in the finder. Leaves a valid and minimal one, which may cost more.
// Returns false at once where too many free vertices are on 2-cycles, which no order can hold.
bool anneal_order(Problem& problem, Cooling cooling, Random& random, Budget& budget);

// About the work of one search from each cover vertex, judged by a sample. At most `most`.
std::uint64_t sweep_of_searches(CycleFinder& finder, std::uint64_t most);
// What an annealing on an order gets of a round with this much work.
Budget budget_for_order(const CycleFinder& finder, std::uint64_t work, std::uint64_t sweep,
                        Deadline deadline, Context& context);

// Runs an annealing on an order, of about this much work, where that promises more than swaps do.
// Otherwise returns false, and the caller goes on with swaps from the valid and minimal cover that
// it leaves.
bool try_order_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                     Context& context);

}  // namespace hccc
