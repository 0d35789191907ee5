// The first pass and the rounds of local search for edge covers.
//
// Both work from a line of the vertices where they can. Edges that point forward form no cycle, so
// only the others need a test, and the less they weigh the better. In both, the problem's finder is
// an EdgeFinder, and its costs are the edges' weights.
#pragma once

#include "cover/budget.hpp"
#include "cover/problem.hpp"

namespace hccc {

// Needs exactly the protected edges free, and leaves a valid and minimal cover.
void run_first_edge_pass(Problem& problem, Context& context);

// An annealing of about this much work, on a line or by swaps. Needs a valid and minimal cover
// blocked in the finder, and leaves one, which may cost more.
void anneal_edges(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                  Context& context);

}  // namespace hccc
