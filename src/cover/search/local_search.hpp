// One round of the local search: an annealing run from the best cover, of which only the parts
// that gained are kept.
#pragma once

#include "cover/budget.hpp"
#include "cover/problem.hpp"

namespace hccc {

// Needs a valid and minimal cover blocked in the finder, and leaves one that costs no more. The
// round's number, from 0, seeds it and picks its heat. It cools within `work` or by the deadline.
// True if the cover became cheaper.
bool run_search_round(Problem& problem, std::uint64_t round, std::uint64_t work, Deadline deadline,
                      Context& context);

}  // namespace hccc
