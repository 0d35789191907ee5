// Combines two covers. Where they differ falls into parts that have little to do with each other,
// and each part can be taken from the cover that does it more cheaply. So a search that gained in
// one place and lost in another still yields its gain.
#pragma once

#include "cover/budget.hpp"
#include "cover/problem.hpp"

namespace hccc {

// Needs a valid cover blocked in the finder; `other` is valid too, and ascending. Leaves a valid
// cover that costs no more than the first, and is minimal if the first was.
void adopt_better_parts(Problem& problem, std::span<const VertexId> other, Budget& budget);

}  // namespace hccc
