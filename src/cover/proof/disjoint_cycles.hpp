// The quick lower bound. Cycles that share no vertex each need a cover vertex of their own. With
// costs, each cycle is paid for out of what is left of its vertices' costs, and a vertex takes part
// until nothing is left. Takes about two searches for each cover vertex.
#pragma once

#include "cover/budget.hpp"
#include "cover/proof/cost_scale.hpp"

namespace hccc {

// In the scale's units. Needs a valid cover blocked in the finder, and leaves another valid one.
double pack_disjoint_cycles(Problem& problem, const CostScale& scale, Budget& budget);

}  // namespace hccc
