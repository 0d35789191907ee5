// Tells whether a search is worth starting. Cycles that share no vertex each need a cover vertex of
// their own, so a cover vertex whose cycle meets no earlier one leaves nothing to gain.
#pragma once

#include "cover/budget.hpp"
#include "cover/problem.hpp"

namespace hccc {

// True only if no cover is cheaper than the one in the finder by more than `share` of its cost. It
// gives up as soon as that much is in doubt, usually after a few searches. Changes nothing.
bool is_nearly_optimal(const Problem& problem, double share, Budget& budget);

}  // namespace hccc
