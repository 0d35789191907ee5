// The vertex covers of Peng et al.: TDB, TDB+, TDB++, BUR, BUR+ and DARC-DV. All but BUR are
// minimal.
//
// Plain cycles are found by the paper's own searches. Those know nothing of time, so time-ordered
// cycles come from the problem's finder.
#pragma once

#include "cover/problem.hpp"
#include "cover/solution.hpp"

namespace hccc {

// These three differ only in their search, and so cannot serve time-ordered cycles.
bool is_top_down(Algorithm algorithm);

// Needs a finder in which no vertex is free, and leaves exactly the cover blocked.
Solution paper_cover(Problem& problem, const SolverSettings& settings, Context& context);

}  // namespace hccc
