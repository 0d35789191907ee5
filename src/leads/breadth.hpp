// Fits the breadth of the search to a budget of work.
//
// Breadths form a ladder, on which each level admits less tight paths and more of them. A bisection
// searches from a seeded sample of the hops, and takes the highest level at which all hops would
// stay within the budget. Work is counted and not timed, so the level is the same in every run.
#pragma once

#include "leads/beam_search.hpp"

namespace hccc {

inline constexpr int kWidestLevel = 127;

// `budget` is the work for the searches from all hops.
Breadth breadth_at(int level, std::uint64_t budget, const HopGraph& graph);

// The highest level up to `highest` that takes no more than `allowed_work`, or else the lowest.
int fit_level(const HopGraph& graph, LeadLengths lengths, std::uint64_t budget,
              std::uint64_t allowed_work, int highest, Context& context);

}  // namespace hccc
