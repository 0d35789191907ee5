// Tells whether a search is worth starting. Cycles that share no vertex each need a cover vertex of
// their own, so a cover vertex whose cycle meets no earlier one leaves nothing to gain.
#pragma once

#include "cover/budget.hpp"
#include "cover/problem.hpp"

namespace hccc {

// No cover is cheaper than the one in the finder by more than this. Unset as soon as more than
// `share` of its cost is in doubt, which usually takes a few searches. Changes nothing.
std::optional<double> most_to_gain(const Problem& problem, double share, Budget& budget);

}  // namespace hccc
