// Simulated annealing on valid covers, for any finder.
//
// A move takes a vertex v out of the cover and puts in vertices that break every cycle which only v
// covered. A single replacement must lie on all of those cycles, so each cycle found narrows the
// candidates, and a search that avoids a candidate either confirms it or narrows them further. Each
// cover vertex remembers its last few cycles; while those stay free, most moves that must fail are
// refused without a search. Among replacements, those that could replace a second cover vertex too
// are preferred.
//
// In a large graph, threads search for a batch of moves at once. ../README.md says why that is
// sound.
#pragma once

#include "cover/budget.hpp"
#include "cover/cooling.hpp"
#include "cover/problem.hpp"

namespace hccc {

// Needs a valid cover blocked in the finder. Leaves a valid and minimal one, which may cost more.
void anneal_by_swaps(Problem& problem, Cooling cooling, Random& random, Budget& budget);

}  // namespace hccc
