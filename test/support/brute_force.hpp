// The oracle. It follows the definitions by trying everything, and shares no code with the engine.
#pragma once

#include "support/graphs.hpp"

namespace hccc::test {

// Each starts at its lowest id.
using CycleList = std::vector<std::vector<Id>>;

CycleList all_cycles(const EdgeList& edges, CycleRule rule);
// Whether `cycle`, started at any of its vertices, is in the list.
bool is_listed(const CycleList& cycles, std::vector<Id> cycle);
bool is_valid_cover(const CycleList& cycles, const IdSet& cover);
bool is_minimal_cover(const CycleList& cycles, const IdSet& cover);
// The least total cost of a cover. Unlisted vertices cost 1.
double optimum(const CycleList& cycles, const Costs& costs = {});

}  // namespace hccc::test
