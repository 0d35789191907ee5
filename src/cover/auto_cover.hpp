// The algorithms `auto` and `exact`, and the lower bound for any cover.
#pragma once

#include "cover/problem.hpp"
#include "cover/solution.hpp"

namespace hccc {

// Needs a finder in which no vertex is free, and leaves exactly the cover blocked.
Solution auto_cover(Problem& problem, const SolverSettings& settings, Context& context);

// What follows the first pass. Needs a valid and minimal cover blocked in the finder.
Solution improve_cover(Problem& problem, const SolverSettings& settings, Context& context);

// Sets the bound's fields of `solution`. Needs and leaves exactly its cover blocked.
void prove_bound(Problem& problem, const SolverSettings& settings, Solution& solution,
                 Context& context);

}  // namespace hccc
